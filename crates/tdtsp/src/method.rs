//! The ways to solve.

/// How to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A tour at once, then better tours and bounds until they meet.
    #[default]
    Auto,
    /// Plain exact dynamic programming, for small instances.
    Dp,
    /// Looks for tours, with a little work on bounds.
    Heuristic,
    /// The branch and bound of Müller's thesis, on one thread. It needs a fixed start time and no free waiting.
    Lagrangian,
    /// Malandraki and Dial's heuristic, which keeps a [width](crate::Solver::width) of partial tours. It takes what
    /// [`Lagrangian`](Self::Lagrangian) takes.
    RestrictedDp,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Dp, Self::Heuristic, Self::Lagrangian, Self::RestrictedDp];

    /// The name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dp => "dp",
            Self::Heuristic => "heuristic",
            Self::Lagrangian => "lagrangian",
            Self::RestrictedDp => "restricted-dp",
        }
    }
}
