//! An instance as an integer program, for a solver of your own.
//!
//! ```
//! use tdtsp::export::{Format, Formulation, Options};
//! use tdtsp::{Family, Generator};
//!
//! let instance = Generator::new(Family::D2, 5).generate()?;
//! let model = instance.export(Options::new(Formulation::Hvpq).relax(true))?;
//! assert_eq!((model.size().rows, model.size().columns), (31, 90));
//! model.write(std::io::sink(), Format::Lp)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::io::{self, Write};
use std::path::Path;

use tdtsp_formats::printable;
pub use tdtsp_thesis::mip::{Formulation, ModelOptions as Options, Size};

use crate::{Error, Instance, Result};

/// A file format for models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CPLEX LP.
    Lp,
    /// Free MPS.
    Mps,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Lp, Self::Mps];

    /// The name, which is also the ending of a file's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lp => "lp",
            Self::Mps => "mps",
        }
    }

    /// The format that a file's name asks for.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let (path, all) = (path.as_ref(), Self::ALL.iter().copied());
        let mut named =
            all.filter(|format| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(format.name())));
        let shown = printable(&path.to_string_lossy());
        named
            .next()
            .ok_or_else(|| Error::input(format!("{shown}: the name does not say the format; end it in .lp or .mps")))
    }
}

/// A program that is ready to be written. Its optimum is the instance's, in the instance's units. That of
/// [`Formulation::Cap`] is a lower bound.
pub struct Model<'a>(tdtsp_thesis::mip::Model<'a>);

impl Instance {
    /// Fails if the formulation cannot express the instance, or the model would be too large.
    ///
    /// [`read_tour`](Self::read_tour) reads a solver's solution of the model back.
    pub fn export(&self, options: Options) -> Result<Model<'_>> {
        tdtsp_thesis::mip::Model::new(self.engine(), options).map(Model).map_err(Error::input)
    }
}

impl Model<'_> {
    /// The rows, columns and nonzeros.
    pub fn size(&self) -> Size {
        self.0.size()
    }

    /// Known causes for which a solver's optimum may not be the instance's.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warning().into_iter().collect()
    }

    /// Streams the model. `out` should be buffered.
    pub fn write(&self, mut out: impl Write, format: Format) -> io::Result<()> {
        match format {
            Format::Lp => self.0.write_lp(&mut out),
            Format::Mps => self.0.write_mps(&mut out),
        }
    }

    /// Saves the model, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, format: Format) -> Result<()> {
        Ok(tdtsp_formats::save(path.as_ref(), |out| self.write(out, format))?)
    }
}
