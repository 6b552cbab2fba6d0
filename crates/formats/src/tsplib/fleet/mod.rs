//! The reader of VRPLIB: TSPLIB's files for a fleet, as CVRPLIB, LKH-3 and PyVRP have them. The objective is the total
//! distance, and a leg takes as long as it is long.

mod customers;
mod file;
mod keywords;
mod vehicles;

use tdtsp_model::{End, Metric, Objective};

use super::file::File;
use super::keywords::Weights;
use crate::draft::{Draft, Legs, Table};
use crate::plane::{self, Precision};
use crate::{Budget, Error, Result};
use file::Additions;
use keywords::Variant;
pub(super) use keywords::recognises;

/// `decimals` are those that the user asks for, to which Euclidean distances are then rounded.
pub(super) fn read(text: &str, decimals: Option<u32>, budget: &Budget, doubts: &mut Vec<Error>) -> Result<Draft> {
    let mut more = Additions::default();
    let file = File::parse_with(text, budget, |word, words, nodes| more.take(word, words, nodes))?;
    let count = file.dimension.ok_or_else(|| super::missing(text, "a DIMENSION"))?;
    let variant =
        more.variant.unwrap_or(if file.windows.is_some() { Variant::WithWindows } else { Variant::Capacitated });
    let needed = [
        (variant.needs().unwrap_or_default(), variant.needs().is_some_and(|section| !more.has(section))),
        ("DEMAND_SECTION", more.capacity.is_some() && more.demands.is_none() && more.shipments.is_none()),
        ("CAPACITY", more.capacity.is_none() && more.demands.is_some()),
    ];
    if let Some((keyword, _)) = needed.into_iter().find(|&(_, is_missing)| is_missing) {
        return Err(super::missing(text, &format!("a {keyword}")));
    }

    let distance = match (file.weights, &file.points) {
        (Some(Weights::Between(Metric::Euclidean, 2)), Some(points))
            if file.scale.is_none() && file.listed.is_none() =>
        {
            let points: Vec<[f64; 2]> = points.values.iter().map(|&[x, y, _]| [x, y]).collect();
            let is_whole = points.iter().flatten().all(|axis| axis.fract() == 0.0);
            doubts.extend((variant == Variant::Capacitated && decimals.is_none() && !is_whole).then(|| {
                Error::new(
                    "the coordinates have fractions, but EUC_2D rounds each distance to a whole number; \
                     give --decimals 4 to compare with values for unrounded distances",
                )
            }));
            plane::distances(&points, decimals.map_or(variant.precision(), Precision::Places), budget)?
        }
        _ => table(super::legs(&file, text, count, budget, doubts)?, budget)?,
    };
    let mut draft = Draft { name: file.name.clone(), distance: Some(distance.clone()), ..Draft::new(distance.into()) };
    (draft.objective, draft.end) = (Some(Objective::Distance), (variant == Variant::Open).then_some(End::Anywhere));

    let first = file.first_node().or(more.demands.as_ref().map(|section| section.first)).unwrap_or(1);
    let node = |word| super::node(word, first, count);
    let mut depots: Vec<usize> = more.depots.iter().copied().map(node).collect::<Result<_>>()?;
    depots.extend(depots.is_empty().then_some(0));
    draft.start = depots[0];
    customers::state(&file, &more, &depots, &mut draft)?;
    vehicles::state(&file, &more, &depots, node, &mut draft)?;
    Ok(draft)
}

/// TSPLIB's legs as a table.
fn table(legs: Legs, budget: &Budget) -> Result<Table> {
    let mut table = Table::default();
    match legs {
        Legs::Points { points, metric } => {
            budget.afford(32 * points.len() * points.len())?;
            for &from in &points {
                budget.check()?;
                points.iter().for_each(|&to| table.push(Some(metric.distance(from, to).into())));
                table.end_row();
            }
        }
        Legs::Array { table: listed, .. } => table = listed,
        _ => unreachable!("TSPLIB has points or a matrix"),
    }
    Ok(table)
}
