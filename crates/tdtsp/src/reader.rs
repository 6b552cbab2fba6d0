//! Instances from files.

use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use tdtsp_formats::{Budget, Input, Overrides};

use crate::{Cancel, Instance, Objective, Result, machine};

/// Where something is read from.
#[derive(Debug)]
pub struct Source(Input);

impl Source {
    /// A file.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self(Input::file(path.as_ref()))
    }

    /// A file's content.
    pub fn bytes(content: impl Into<Vec<u8>>) -> Self {
        Self(Input::bytes(content.into()))
    }

    /// A stream, such as standard input. It is read on a thread of its own, so that limits hold if it stalls.
    pub fn stream(stream: impl Read + Send + 'static) -> Self {
        Self(Input::stream(stream))
    }

    /// What messages call it.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self(self.0.named(name.into()))
    }

    pub(crate) fn into_input(self) -> Input {
        self.0
    }
}

/// Reads an instance, and changes it as asked. The result is as if the file had said so.
#[derive(Debug, Default)]
#[must_use]
pub struct Reader {
    overrides: Overrides,
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    cancel: Option<Cancel>,
}

impl Reader {
    /// Changes nothing, and has no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// What to minimise.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.overrides.objective = Some(objective);
        self
    }

    /// The decimal places to work to.
    pub fn decimals(mut self, decimals: u32) -> Self {
        self.overrides.decimals = Some(decimals);
        self
    }

    /// Whether to drop every window.
    pub fn ignore_windows(mut self, ignore: bool) -> Self {
        self.overrides.ignore_windows = ignore;
        self
    }

    /// Gives up reading after this long.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Gives up rather than take more bytes than this. The default is half of what the machine allows.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Gives up once `cancel` is triggered.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// Reads an instance. Its format is recognised by its content.
    pub fn read(self, source: Source) -> Result<Instance> {
        let budget = Budget {
            deadline: self.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            memory: Some(self.memory_limit.unwrap_or_else(machine::default_memory)),
            cancel: self.cancel.map(|cancel| cancel.0),
        };
        let name = source.0.name().to_owned();
        let text = source.0.load(&budget).and_then(tdtsp_formats::decode);
        let model = text.and_then(|text| tdtsp_formats::read_instance(&text, &self.overrides, &budget));
        Ok(Instance::new(model.map_err(|error| error.in_file(&name))?, Vec::new()))
    }
}
