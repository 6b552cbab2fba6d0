//! The choices that the thesis leaves open, and the variants that it describes.

/// Whose method it is. That decides the step control, how tours are found, and the defaults of the other options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// The thesis's program `solve` (chapter 5).
    #[default]
    Mueller,
    /// Lucena's method, as 3.2.4 describes it.
    Lucena,
}

impl Preset {
    /// Both presets.
    pub const ALL: &[Self] = &[Self::Mueller, Self::Lucena];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mueller => "mueller",
            Self::Lucena => "lucena",
        }
    }
}

/// How the multipliers move (5.3.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Rule 1 while it removes many arcs, then rule 2.
    #[default]
    Hybrid,
    /// Rule 1: the mean subgradient of the through-circuits that the assignment chose.
    Lucena,
    /// Rule 2: the subgradient of a binding through-circuit.
    Binding,
    /// Plain subgradient ascent, with the cheapest path as the bound (3.2.2).
    Subgradient,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::Hybrid, Self::Lucena, Self::Binding, Self::Subgradient];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hybrid => "hybrid",
            Self::Lucena => "lucena",
            Self::Binding => "binding",
            Self::Subgradient => "subgradient",
        }
    }
}

/// Which open node of the tree comes next (5.3.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeOrder {
    /// The cheapest of the deepest.
    #[default]
    DepthFirstLoosest,
    /// The dearest of the deepest.
    DepthFirstTightest,
    /// One of the shallowest.
    BreadthFirst,
    /// The one with the lowest bound (3.2.4).
    WeakestBoundFirst,
}

impl NodeOrder {
    /// Every order.
    pub const ALL: &[Self] =
        &[Self::DepthFirstLoosest, Self::DepthFirstTightest, Self::BreadthFirst, Self::WeakestBoundFirst];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::DepthFirstLoosest => "depth-first-loosest",
            Self::DepthFirstTightest => "depth-first-tightest",
            Self::BreadthFirst => "breadth-first",
            Self::WeakestBoundFirst => "weakest-bound-first",
        }
    }

    pub(crate) fn is_depth_first(self) -> bool {
        matches!(self, Self::DepthFirstLoosest | Self::DepthFirstTightest)
    }
}

/// Which time-expanded graph is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expansion {
    /// G^Pn: what a path can reach in as many steps as a tour has (Algorithm 4.1).
    #[default]
    Reachable,
    /// G^T: every stop at every tick, up to the latest that such a path reaches (Definition 3.2).
    Full,
}

impl Expansion {
    /// Both graphs.
    pub const ALL: &[Self] = &[Self::Reachable, Self::Full];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reachable => "reachable",
            Self::Full => "full",
        }
    }
}

/// The options of the thesis's method. The defaults are the thesis's own choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) preset: Preset,
    pub(crate) rule: Rule,
    pub(crate) node_order: NodeOrder,
    pub(crate) expansion: Expansion,
    pub(crate) random_tours: u32,
    pub(crate) assignments: bool,
    pub(crate) dominance: bool,
    pub(crate) swap_test: bool,
    pub(crate) carry_psi: bool,
    pub(crate) improve_tours: bool,
    pub(crate) dearest_paths: bool,
    pub(crate) record_ascent: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            preset: Preset::default(),
            rule: Rule::default(),
            node_order: NodeOrder::default(),
            expansion: Expansion::default(),
            random_tours: 0,
            assignments: true,
            dominance: true,
            swap_test: false,
            carry_psi: false,
            improve_tours: false,
            dearest_paths: false,
            record_ascent: false,
        }
    }
}

impl Options {
    /// The choices of that author.
    #[must_use]
    pub fn of(preset: Preset) -> Self {
        let options = Self { preset, ..Self::default() };
        match preset {
            Preset::Mueller => options,
            Preset::Lucena => Self {
                rule: Rule::Lucena,
                node_order: NodeOrder::WeakestBoundFirst,
                dominance: false,
                carry_psi: true,
                improve_tours: true,
                ..options
            },
        }
    }

    /// Sets how the multipliers move.
    #[must_use]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Sets which open node comes next.
    #[must_use]
    pub fn node_order(self, node_order: NodeOrder) -> Self {
        Self { node_order, ..self }
    }

    /// Sets which graph is built.
    #[must_use]
    pub fn expansion(self, expansion: Expansion) -> Self {
        Self { expansion, ..self }
    }

    /// Begins with the best of this many random tours (5.2). None by default.
    #[must_use]
    pub fn random_tours(self, random_tours: u32) -> Self {
        Self { random_tours, ..self }
    }

    /// Raises the bound from L(0,λ) to L(∞,λ) by assignments (5.3.3). On by default.
    #[must_use]
    pub fn assignments(self, assignments: bool) -> Self {
        Self { assignments, ..self }
    }

    /// Closes a node if an earlier one visited the same stops at least as well (5.3.1). On by default.
    #[must_use]
    pub fn dominance(self, dominance: bool) -> Self {
        Self { dominance, ..self }
    }

    /// Closes a node if swapping two neighbours improves its path: Picard and Queyranne's test (3.2.2).
    #[must_use]
    pub fn swap_test(self, swap_test: bool) -> Self {
        Self { swap_test, ..self }
    }

    /// Keeps the highest value of each through-circuit from step to step, as Lucena does (3.2.4).
    #[must_use]
    pub fn carry_psi(self, carry_psi: bool) -> Self {
        Self { carry_psi, ..self }
    }

    /// Improves the constructed tours by local search (5.6).
    #[must_use]
    pub fn improve_tours(self, improve_tours: bool) -> Self {
        Self { improve_tours, ..self }
    }

    /// Also removes the arcs whose dearest path costs less than the bound (5.6).
    #[must_use]
    pub fn dearest_paths(self, dearest_paths: bool) -> Self {
        Self { dearest_paths, ..self }
    }

    /// Reports each step of the ascent at the root.
    #[must_use]
    pub fn record_ascent(self, record_ascent: bool) -> Self {
        Self { record_ascent, ..self }
    }
}
