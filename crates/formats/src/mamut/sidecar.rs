//! The file beside an instance that holds its legs.

use std::path::{Component, Path};

use crate::input::decode_within;
use crate::json::{Document, Value};
use crate::{Budget, Input, Result};

pub(super) struct Sidecar {
    name: String,
    text: String,
}

impl Sidecar {
    /// Loads the file that `path` names within `folder`. It may have been packed or unpacked since it was named.
    pub(super) fn open(path: Value<'_>, folder: Option<&Path>, budget: &Budget) -> Result<Self> {
        let named = path.text()?;
        let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if named.is_empty() || !Path::new(&*named).components().all(is_plain) {
            return Err(path.error("this must be a plain relative path; put the file beside the instance, and name it"));
        }
        let Some(folder) = folder else {
            return Err(path.error("this file is looked for beside the instance's; give the instance by its path"));
        };
        let other = named.strip_suffix(".gz").map_or_else(|| format!("{named}.gz"), String::from);
        let [named, other] = [&*named, &other].map(|name| folder.join(name));
        let input = Input::file(if !named.exists() && other.exists() { &other } else { &named });
        let name = input.name().to_owned();
        let text = input.load(budget).and_then(|bytes| decode_within(bytes, budget));
        Ok(Self { text: text.map_err(|error| error.in_file(&name))?, name })
    }

    /// Checks that it has this `format` and is for `count` nodes, and has `read` take what it needs.
    pub(super) fn read<T>(
        &self,
        format: &str,
        count: usize,
        budget: &Budget,
        read: impl FnOnce(Value<'_>) -> Result<T>,
    ) -> Result<T> {
        let checked = |document: Document<'_>| {
            let root = document.root();
            root.require("format")?.choice("format", &[(format, ())])?;
            let (version, customers) = (root.require("format_version")?, root.require("num_customers")?);
            if version.count()? != 1 {
                return Err(version.error("only version 1 of this format is read; update tdtsp"));
            }
            if customers.count()? != count - 1 {
                return Err(customers.error(format!("the instance has {} customers; {MISMATCH}", count - 1)));
            }
            read(root)
        };
        Document::parse(&self.text, budget).and_then(checked).map_err(|error| error.in_file(&self.name))
    }
}

/// What to do about a file that is another instance's.
pub(super) const MISMATCH: &str = "put the instance's own file here";
