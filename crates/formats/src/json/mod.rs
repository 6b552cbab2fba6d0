//! JSON as the readers need it: numbers exactly as written, eight bytes a value, and the line and path of each.
//!
//! General JSON libraries allocate for each exact number, forget where a value stood, and cannot be interrupted.

mod parse;

use std::borrow::Cow;

use tdtsp_model::Decimal;

use crate::error::{Step, quoted, unknown};
use crate::{Budget, Error, Result};

/// How deeply brackets may nest.
pub const MAX_NESTING: usize = 64;

/// `text` as a JSON string.
pub fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A value. Its first byte tells its type. An array is followed by its items, an object by its keys and values.
#[derive(Clone, Copy)]
struct Node {
    start: u32,
    /// For an array or an object, the first node outside it. Otherwise the first byte after the value.
    after: u32,
}

pub(crate) struct Document<'a> {
    text: &'a str,
    nodes: Vec<Node>,
}

impl<'a> Document<'a> {
    pub(crate) fn parse(text: &'a str, budget: &Budget) -> Result<Self> {
        Ok(Self { text, nodes: parse::nodes(text, budget)? })
    }

    pub(crate) fn root(&self) -> Value<'_> {
        Value { document: self, index: 0 }
    }
}

/// Adds the line of the value at the error's path, or of the nearest value that holds it.
pub(crate) fn locate(text: &str, error: Error) -> Error {
    let Ok(document) = Document::parse(text, &Budget::default()) else { return error };
    let mut value = document.root();
    for step in error.path() {
        let inner = match step {
            Step::Key(key) => value.get(key),
            Step::Index(index) => value.items().ok().and_then(|mut items| items.nth(*index)),
        };
        let Some(inner) = inner else { break };
        value = inner;
    }
    if value.index == 0 { error } else { error.at(text, value.node().start as usize) }
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl<'a> Value<'a> {
    #[inline]
    fn node(self) -> Node {
        self.document.nodes[self.index]
    }

    #[inline]
    fn first_byte(self) -> u8 {
        self.document.text.as_bytes()[self.node().start as usize]
    }

    #[inline]
    pub(crate) fn is_array(self) -> bool {
        self.first_byte() == b'['
    }

    #[inline]
    pub(crate) fn is_object(self) -> bool {
        self.first_byte() == b'{'
    }

    pub(crate) fn is_string(self) -> bool {
        self.first_byte() == b'"'
    }

    #[inline]
    pub(crate) fn is_null(self) -> bool {
        self.first_byte() == b'n'
    }

    pub(crate) fn boolean(self) -> Option<bool> {
        matches!(self.first_byte(), b't' | b'f').then(|| self.first_byte() == b't')
    }

    /// The first node that is not part of this value.
    #[inline]
    fn end(self) -> usize {
        if self.is_array() || self.is_object() { self.node().after as usize } else { self.index + 1 }
    }

    /// How a value that is neither array nor object is written.
    #[inline]
    fn source(self) -> &'a str {
        &self.document.text[self.node().start as usize..self.node().after as usize]
    }

    #[inline]
    fn children(self) -> impl Iterator<Item = Self> {
        let (mut index, end) = (self.index + 1, self.end());
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index = child.end();
            Some(child)
        })
    }

    /// The keys and values of an object.
    pub(crate) fn entries(self) -> impl Iterator<Item = (Self, Self)> {
        let mut children = self.children();
        std::iter::from_fn(move || children.next().zip(children.next()).filter(|_| self.is_object()))
    }

    pub(crate) fn items(self) -> Result<impl Iterator<Item = Self>> {
        if self.is_array() { Ok(self.children()) } else { Err(self.expected("a list in [ ]")) }
    }

    /// Reads each item of an array.
    pub(crate) fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items()?.map(read).collect()
    }

    /// The two numbers or nulls of an array, whose `shape` a message may show.
    pub(crate) fn pair(self, shape: &str) -> Result<[Option<Decimal>; 2]> {
        let mut items = self.children();
        match (self.is_array(), items.next(), items.next(), items.next()) {
            (true, Some(first), Some(second), None) => Ok([first.cell()?, second.cell()?]),
            _ => Err(self.expected(shape)),
        }
    }

    pub(crate) fn get(self, name: &str) -> Option<Self> {
        self.entries().find(|(key, _)| key.text().is_ok_and(|key| key == name)).map(|(_, value)| value)
    }

    /// The value of a key, unless it is null.
    pub(crate) fn given(self, name: &str) -> Option<Self> {
        self.get(name).filter(|value| !value.is_null())
    }

    /// The value of a key, if it is text.
    pub(crate) fn text_of(self, name: &str) -> Option<Cow<'a, str>> {
        self.get(name).filter(|value| value.is_string())?.text().ok()
    }

    /// The items under a key, if it holds a list.
    pub(crate) fn items_of(self, name: &str) -> impl Iterator<Item = Self> {
        self.get(name).filter(|list| list.is_array()).into_iter().flat_map(Self::children)
    }

    pub(crate) fn require(self, name: &str) -> Result<Self> {
        self.get(name).ok_or_else(|| self.error(format!("the key \"{name}\" is missing; add it")))
    }

    /// Checks that this is an object whose keys are among `known`, each at most once.
    pub(crate) fn check_keys(self, known: &[&str]) -> Result<()> {
        if !self.is_object() {
            return Err(self.expected("an object in { }"));
        }
        let mut seen = 0_u64;
        for (key, _) in self.entries() {
            let name = key.text()?;
            let Some(position) = known.iter().position(|&known| known == name) else {
                return Err(key.error(unknown("key", &name, known)));
            };
            if seen & 1 << position != 0 {
                return Err(key.error(format!("the key \"{name}\" is given twice; keep one")));
            }
            seen |= 1 << position;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn as_number(self) -> Option<Decimal> {
        matches!(self.first_byte(), b'-' | b'0'..=b'9').then(|| self.source().parse().ok()).flatten()
    }

    #[inline]
    pub(crate) fn number(self) -> Result<Decimal> {
        self.as_number().ok_or_else(|| self.expected("a number"))
    }

    /// A number, or `None` for null.
    #[inline]
    pub(crate) fn cell(self) -> Result<Option<Decimal>> {
        if self.is_null() { Ok(None) } else { self.number().map(Some) }
    }

    pub(crate) fn as_count(self) -> Option<usize> {
        self.as_number().and_then(crate::draft::as_count)
    }

    pub(crate) fn count(self) -> Result<usize> {
        self.as_count().ok_or_else(|| self.expected("a whole number from 0 up"))
    }

    /// A text or a number that names something. A whole number keeps all its digits.
    pub(crate) fn identifier(self) -> Result<String> {
        if self.is_string() {
            return Ok(self.text()?.into());
        }
        let number = self.number()?;
        let is_whole = self.source().bytes().all(|byte| byte.is_ascii_digit());
        Ok(if is_whole { self.source().into() } else { number.to_string() })
    }

    pub(crate) fn text(self) -> Result<Cow<'a, str>> {
        if !self.is_string() {
            return Err(self.expected("text in double quotes"));
        }
        let source = self.source();
        if !source.contains('\\') {
            return Ok(Cow::Borrowed(&source[1..source.len() - 1]));
        }
        let unescaped = serde_json::from_str::<String>(source).map(Cow::Owned);
        unescaped.map_err(|_| self.error("this text has an escape that JSON does not know; write a backslash as \\\\"))
    }

    /// The option that this text names.
    pub(crate) fn choice<T: Copy>(self, what: &str, options: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        options
            .iter()
            .find(|(name, _)| *name == text)
            .map(|&(_, option)| option)
            .ok_or_else(|| self.error(unknown(what, &text, &options.iter().map(|&(name, _)| name).collect::<Vec<_>>())))
    }

    #[cold]
    pub(crate) fn expected(self, what: &str) -> Error {
        let found = match self.first_byte() {
            b'[' => format!("a list of {}", self.children().count()),
            b'{' => "an object".into(),
            b'"' => format!("the text {}", quoted(&self.source()[1..self.source().len() - 1])),
            _ => self.source().chars().take(40).collect(),
        };
        let is_quoted_number = self.is_string() && self.text().is_ok_and(|text| text.parse::<Decimal>().is_ok());
        let mend = if is_quoted_number { "remove the quotes".into() } else { format!("write {what}") };
        self.error(format!("{found} does not belong here; {mend}"))
    }

    /// An error with this value's line and path. A key has the path of its object.
    #[cold]
    pub(crate) fn error(self, cause: impl Into<String>) -> Error {
        self.blame(Error::new(cause))
    }

    /// Points an error at this value.
    #[cold]
    pub(crate) fn blame(self, error: Error) -> Error {
        let (mut path, mut outer) = (Vec::new(), self.document.root());
        while let Some((position, inner)) = outer.children().enumerate().find(|(_, inner)| inner.end() > self.index)
            && outer.index != self.index
        {
            if outer.is_array() {
                path.push(Step::Index(position));
            } else if position % 2 == 1 {
                let key = Self { index: inner.index - 1, ..self }.source();
                path.push(key[1..key.len() - 1].into());
            }
            outer = inner;
        }
        error.at(self.document.text, self.node().start as usize).with_path(path)
    }
}
