//! What kind of instance this is.

mod json;
mod text;

use tdtsp_formats::Notes;
use tdtsp_model::{Cost, Decimal, Time};
use tdtsp_solver::Settings;
use tdtsp_thesis::algorithm::{Expansion, graph_size};
use tdtsp_thesis::structure::{Departure, Holds, MOST_LEGS, Positions, Shape, Theory, Variation, latest_finish};

use crate::{Error, Instance, Result};

/// The graph is counted if the thesis's method could build it in this many bytes.
const GRAPH_BYTES: usize = 150_000_000;

/// The most entries in a table of costs by position.
const MOST_ENTRIES: usize = 100_000_000;

/// Something that an instance may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// No travel time and no cost changes.
    Static,
    /// Each leg is the same both ways.
    Symmetric,
    /// What a leg adds to the objective follows from its position in the tour.
    PositionDependent,
    /// Leaving later never arrives earlier.
    Fifo,
    /// No leg gets cheaper with time.
    MonotoneCosts,
    /// Definition 4.7 of the thesis: the last stop and the number of steps decide a path's time.
    Partitioned,
    /// Definition 4.6: fastest cheapest paths can be built step by step.
    Continuation,
    /// Definition 4.8: that holds under any multipliers.
    LambdaStable,
}

impl Property {
    /// The key in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::Symmetric => "symmetric",
            Self::PositionDependent => "position_dependent",
            Self::Fifo => "fifo",
            Self::MonotoneCosts => "monotone_costs",
            Self::Partitioned => "partitioned",
            Self::Continuation => "continuation",
            Self::LambdaStable => "lambda_stable",
        }
    }
}

/// The size of the graph of (stop, time), or a bound on it.
#[derive(Clone, Copy, Debug, serde::Serialize)]
struct Graph {
    nodes: u128,
    arcs: u128,
    exact: bool,
}

/// What has been found out about an instance. It prints as `tdtsp inspect` does.
#[derive(Clone, Debug)]
pub struct Inspection {
    instance: Instance,
    latest_finish: Time,
    travel: Variation,
    cost: Option<Variation>,
    verdicts: Vec<(Property, Holds)>,
    graph: Graph,
    engine: String,
}

impl Instance {
    /// Looks at the size of the instance and the shape of its legs.
    pub fn inspect(&self) -> Inspection {
        let model = self.engine();
        let (shape, latest_finish) = (Shape::of(self.model()), latest_finish(model));
        let verdicts = vec![
            (Property::Static, shape.is_static),
            (Property::Symmetric, shape.symmetric),
            (Property::PositionDependent, Positions::new(model, MOST_LEGS).err().unwrap_or(Holds::Yes)),
            (Property::Fifo, shape.fifo),
            (Property::MonotoneCosts, shape.monotone),
        ];
        let settings = Settings { memory: GRAPH_BYTES, ..Settings::default() };
        let graph = match (!model.is_fleet()).then(|| graph_size(model, Expansion::Reachable, settings)) {
            Some(Ok(Some(size))) => Graph { nodes: size.nodes as u128, arcs: size.arcs as u128, exact: true },
            _ => {
                let (stops, ticks) =
                    (model.stop_count() as u128, (latest_finish - model.start_time.0).ticks() as u128 + 1);
                Graph { nodes: stops * ticks + 1, arcs: stops * stops * ticks, exact: false }
            }
        };
        let engine = match model.is_fleet() {
            true => "ruin and recreate among the routes, and branch and price over set partitioning".into(),
            false => tdtsp_solver::describe_engine(model),
        };
        Inspection {
            instance: self.clone(),
            latest_finish,
            travel: shape.travel,
            cost: shape.cost,
            verdicts,
            graph,
            engine,
        }
    }

    /// The instance in which every leg takes 1 and every order keeps its value (Satz 4.11 of the thesis).
    ///
    /// Fails unless this one is [position-dependent](Property::PositionDependent).
    pub fn to_positions(&self) -> Result<Self> {
        let (model, stops) = (self.engine(), self.stop_count());
        if stops.pow(3) > MOST_ENTRIES {
            return Err(Error::input(format!(
                "{stops} stops would need more than {MOST_ENTRIES} costs by position; use fewer stops"
            )));
        }
        let positions = Positions::new(model, MOST_ENTRIES).map_err(|verdict| {
            let cause = text::reason(self, Property::PositionDependent, &verdict);
            Error::input(format!("a leg's cost does not follow from its position: {cause}; leave out --to-positions"))
        })?;
        let converted = Self::new(positions.instance().map_err(Error::input)?, Vec::new());
        Ok(converted.with_notes(Notes {
            is_estimate: self.notes.is_estimate,
            omission: self.notes.omission,
            ..Notes::default()
        }))
    }
}

impl Inspection {
    /// Also decides the properties of section 4.4 of the thesis, as far as a fixed amount of work allows.
    #[must_use]
    pub fn with_theory(mut self) -> Self {
        if self.verdicts.iter().all(|(property, _)| *property != Property::Partitioned) {
            let Theory { partitioned, continuation, stable } = Theory::of(self.instance.engine());
            self.verdicts.extend([
                (Property::Partitioned, partitioned),
                (Property::Continuation, continuation),
                (Property::LambdaStable, stable),
            ]);
        }
        self
    }

    /// Whether the instance has the property. `None` if that was not decided.
    pub fn holds(&self, property: Property) -> Option<bool> {
        match self.verdicts.iter().find(|(other, _)| *other == property)?.1 {
            Holds::Yes => Some(true),
            Holds::No(_) => Some(false),
            Holds::Undecided(_) => None,
        }
    }

    /// The object that `tdtsp inspect --json` prints, with the witnesses.
    pub fn to_json(&self) -> String {
        tdtsp_report::json::text(&json::Facts::new(self))
    }

    fn stops_with_windows(&self) -> usize {
        self.instance.model().stops.iter().filter(|stop| stop.windows != [tdtsp_model::Window::ALWAYS]).count()
    }
}

/// The travel time or the cost of a departure, in the file's units.
fn value_of(instance: &Instance, leg: &Departure) -> Option<Decimal> {
    let model = instance.model();
    leg.value.map(|ticks| if leg.is_cost { model.cost_in_units(Cost(ticks)) } else { model.in_units(ticks) })
}
