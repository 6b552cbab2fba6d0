//! Which model is wanted.

/// An integer program of the thesis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Formulation {
    /// Hadley's: a variable per leg and position, with assignment and flow rows.
    Had,
    /// Houck, Vemuganti, Picard and Queyranne's: a path through the layered network.
    Hvpq,
    /// Fox's: the flow rows of each stop added up into one.
    Fox,
    /// Fox, Gavish and Graves's: n + 1 rows in all.
    Fgg,
    /// A quadratic assignment of stops to positions.
    Qap,
    /// The weak linearisation of that.
    Qapl1,
    /// The strong one, which equals [`Hvpq`](Self::Hvpq).
    Qapl2,
    /// Hamacher, Maffioli and Dell'Amico's, for latency.
    Hmdl,
    /// Fischetti, Laporte and Martello's flow, for latency.
    Flm,
    /// Malandraki and Daskin's, with a variable per leg and interval of time. It takes any instance.
    Md,
    /// A path through the graph of (stop, time). It takes any instance.
    TimeExpanded,
    /// [`Qapl2`](Self::Qapl2) with only its n² variables of position binary, after Vander Wiel and Sahinidis.
    Qapl2Continuous,
    /// The cumulative assignment problem, for latency. It allows subtours, so its optimum is only a lower bound.
    Cap,
    /// The same with the factors in the order of the tour, and a quadratic objective.
    Hmd,
}

impl Formulation {
    /// Every formulation.
    pub const ALL: &[Self] = &[
        Self::Had,
        Self::Hvpq,
        Self::Fox,
        Self::Fgg,
        Self::Qap,
        Self::Qapl1,
        Self::Qapl2,
        Self::Hmdl,
        Self::Flm,
        Self::Md,
        Self::TimeExpanded,
        Self::Qapl2Continuous,
        Self::Cap,
        Self::Hmd,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Had => "had",
            Self::Hvpq => "hvpq",
            Self::Fox => "fox",
            Self::Fgg => "fgg",
            Self::Qap => "qap",
            Self::Qapl1 => "qapl1",
            Self::Qapl2 => "qapl2",
            Self::Hmdl => "hmdl",
            Self::Flm => "flm",
            Self::Md => "md",
            Self::TimeExpanded => "time-expanded",
            Self::Qapl2Continuous => "qapl2-continuous",
            Self::Cap => "cap",
            Self::Hmd => "hmd",
        }
    }
}

/// A formulation, and how it is to be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct ModelOptions {
    pub(crate) formulation: Formulation,
    pub(crate) relax: bool,
    pub(crate) cuts: usize,
    pub(crate) max_nonzeros: usize,
}

impl ModelOptions {
    /// The integer program, without cuts, of at most 20 million nonzeros.
    pub fn new(formulation: Formulation) -> Self {
        Self { formulation, relax: false, cuts: 0, max_nonzeros: 20_000_000 }
    }

    /// Whether to drop integrality.
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }

    /// For [`Formulation::Md`]: adds the subtour cuts (2.83) for every set of 2 to `stops` stops.
    pub fn cuts(self, stops: usize) -> Self {
        Self { cuts: stops, ..self }
    }

    /// Refuses a model with more nonzeros than this.
    pub fn max_nonzeros(self, max_nonzeros: usize) -> Self {
        Self { max_nonzeros, ..self }
    }
}
