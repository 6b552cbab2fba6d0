//! Plain text, word by word. A `#` that begins a word begins a comment.

use tdtsp_model::Decimal;
use tdtsp_model::limits::{MAX_AMOUNT, MAX_VEHICLE_COUNT};

use crate::error::quoted;
use crate::{Error, Result};

/// A stretch of a file's text.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    file: &'a str,
    offset: usize,
    pub text: &'a str,
}

impl<'a> Word<'a> {
    /// Points an error at this word.
    pub(crate) fn blame(self, error: Error) -> Error {
        error.at(self.file, self.offset)
    }

    pub(crate) fn error(self, cause: impl Into<String>) -> Error {
        self.blame(Error::new(cause))
    }

    #[inline]
    pub(crate) fn number(self) -> Result<Decimal> {
        self.text.parse().map_err(|_| {
            let mend = if self.text.contains([',', ';']) {
                "part numbers with spaces, and write decimals with a point"
            } else {
                "write one such as 12 or 3.5"
            };
            self.error(format!("{} is not a number; {mend}", quoted(self.text)))
        })
    }

    pub(crate) fn count(self) -> Result<usize> {
        let whole = self.text.parse().ok().and_then(crate::draft::as_count);
        whole.ok_or_else(|| self.error(format!("{} is not a count; write a whole number", quoted(self.text))))
    }

    /// A number from 0 up, which is a `what`.
    pub(crate) fn not_negative(self, what: &str) -> Result<Decimal> {
        match self.number()? {
            number if number.signum() < 0 => Err(self.error(format!("the {what} {number} is negative; use 0 or more"))),
            number => Ok(number),
        }
    }

    pub(crate) fn service_time(self) -> Result<Decimal> {
        self.not_negative("service time")
    }

    /// A demand or a capacity.
    pub(crate) fn amount(self) -> Result<i64> {
        let amount = crate::draft::as_count(self.number()?).map(|amount| amount as i64).filter(|&it| it <= MAX_AMOUNT);
        amount.ok_or_else(|| {
            self.error(format!("{} is no amount; use a whole number from 0 to {MAX_AMOUNT}", quoted(self.text)))
        })
    }

    /// A number of vehicles.
    pub(crate) fn vehicles(self) -> Result<usize> {
        let count = Some(self.count()?).filter(|count| (1..=MAX_VEHICLE_COUNT).contains(count));
        count
            .ok_or_else(|| self.error(format!("this number of vehicles is out of range; use 1 to {MAX_VEHICLE_COUNT}")))
    }

    pub(crate) fn coordinate(self) -> Result<f64> {
        let coordinate = Some(self.number()?.to_f64()).filter(|coordinate| coordinate.abs() <= 1e15);
        coordinate.ok_or_else(|| self.error("this coordinate is past the limit of 1e15; use a larger unit"))
    }

    /// The window that opens at this time.
    pub(crate) fn window_until(self, last: Self) -> Result<[Decimal; 2]> {
        let (open, close) = (self.number()?, last.number()?);
        if close < open {
            return Err(last.error(format!("the window closes at {close}, before it opens at {open}; swap the two")));
        }
        Ok([open, close])
    }

    /// The words of a stretch that may have several.
    pub(crate) fn words(self) -> Words<'a> {
        Words { file: self.file, at: self.offset, end: self.offset + self.text.len() }
    }

    /// The first of those, which is empty if there is none.
    pub(crate) fn first_word(self) -> Self {
        Self { text: self.text.split_whitespace().next().unwrap_or_default(), ..self }
    }
}

/// What is left of a text.
#[derive(Clone)]
pub(crate) struct Words<'a> {
    file: &'a str,
    at: usize,
    end: usize,
}

impl<'a> Words<'a> {
    pub(crate) fn new(file: &'a str) -> Self {
        Self { file, at: 0, end: file.len() }
    }

    #[inline]
    fn rest(&self) -> &'a str {
        &self.file[self.at..self.end]
    }

    /// Takes the text before the first letter that `ends` it.
    #[inline]
    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> Word<'a> {
        let (offset, rest) = (self.at, self.rest());
        let text = &rest[..rest.find(ends).unwrap_or(rest.len())];
        self.at += text.len();
        Word { file: self.file, offset, text }
    }

    /// Moves to the next word, if there is one.
    #[inline]
    fn advance(&mut self) -> Option<()> {
        loop {
            self.take_until(|letter| !letter.is_whitespace());
            if *self.rest().as_bytes().first()? != b'#' {
                return Some(());
            }
            self.take_until(|letter| letter == '\n');
        }
    }

    /// The next line that has a word.
    pub(crate) fn line(&mut self) -> Option<Self> {
        self.advance()?;
        let at = self.take_until(|letter| letter == '\n').offset;
        Some(Self { file: self.file, at, end: self.at })
    }

    /// The next word up to any `:` or `=`, which is skipped.
    pub(crate) fn keyword(&mut self) -> Option<Word<'a>> {
        self.advance()?;
        let is_separator = |letter: char| matches!(letter, ':' | '=');
        let keyword = self.take_until(|letter| letter.is_whitespace() || is_separator(letter));
        self.take_until(|letter| letter == '\n' || !(letter.is_whitespace() || is_separator(letter)));
        Some(keyword)
    }

    /// The rest of this line, perhaps empty.
    pub(crate) fn rest_of_line(&mut self) -> Word<'a> {
        let word = self.take_until(|letter| letter == '\n');
        Word { text: word.text.trim_end(), ..word }
    }

    pub(crate) fn peek(&self) -> Option<Word<'a>> {
        self.clone().next()
    }

    /// An error at the next word, or else after the last.
    pub(crate) fn error(&self, cause: impl Into<String>) -> Error {
        let offset = self.peek().map_or(self.file[..self.end].trim_end().len(), |word| word.offset);
        Error::new(cause).at(self.file, offset)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    #[inline]
    fn next(&mut self) -> Option<Word<'a>> {
        self.advance()?;
        Some(self.take_until(char::is_whitespace))
    }
}
