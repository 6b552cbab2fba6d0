//! The nodes of a VRPLIB file, with their loads, prizes and shipments.

use tdtsp_model::Amount;

use super::file::Additions;
use crate::Result;
use crate::draft::{Draft, Entry, Shipment, Stop, Windows};
use crate::tsplib::file::File;
use crate::tsplib::sections::PerNode;
use crate::words::Word;

const NO_CUSTOMER: &str = "this node is a depot, and no customer; set this to 0, or correct the DEPOT_SECTION";

pub(super) fn state(file: &File<'_>, more: &Additions<'_>, depots: &[usize], draft: &mut Draft) -> Result<()> {
    let mut stops = Vec::new();
    for node in 0..file.dimension.unwrap_or_default() {
        let is_depot = depots.contains(&node);
        let mut stop = crate::tsplib::stop(file, node, is_depot)?;
        let load = |section: &Option<PerNode<(Word<'_>, Amount)>>| match section.as_ref().map(|it| &it.values[node]) {
            Some((word, amount)) if is_depot && amount.iter().any(|&it| it > 0) => Err(word.error(NO_CUSTOMER)),
            Some((_, amount)) if !is_depot => Ok(amount.clone()),
            _ => Ok(Amount::new()),
        };
        (stop.rules.delivery, stop.rules.pickup) = (load(&more.demands)?, load(&more.returns)?);
        // A customer without a prize must be visited.
        if let Some((word, prize)) = more.prizes.as_ref().map(|it| it.values[node]).filter(|it| it.1.signum() > 0) {
            if is_depot {
                return Err(word.error(NO_CUSTOMER));
            }
            stop.rules.penalty = Some(file.scaled(prize)?);
        }
        stops.push(stop);
    }
    if let Some(section) = &more.shipments {
        draft.rules.shipments = shipments(file, section, depots, &mut stops)?;
    }
    draft.stops = Some(stops);
    Ok(())
}

/// Each node names the other end of its shipment, under pickup or under delivery. Its line has its times too.
fn shipments(
    file: &File<'_>,
    section: &PerNode<Vec<Word<'_>>>,
    depots: &[usize],
    stops: &mut [Stop],
) -> Result<Vec<Shipment>> {
    let mut shipments = Vec::new();
    for (node, (line, stop)) in section.values.iter().zip(stops).enumerate() {
        let [open, close] = line[1].window_until(line[2])?;
        stop.windows = Some(Windows::One([Some(file.scaled(open)?), Some(file.scaled(close)?)]));
        stop.service = Some(Entry::Fixed(Some(file.scaled(line[3].service_time()?)?)));
        let (own, other) = match (line[4].count()?, line[5].count()?) {
            (0, 0) if depots.contains(&node) => continue,
            _ if depots.contains(&node) => return Err(line[4].error(NO_CUSTOMER)),
            (0, 1..) => (5, 4),
            (1.., 0) => (4, 5),
            _ => return Err(line[4].error("a customer names either its pickup or its delivery; set the other to 0")),
        };
        let partner = crate::tsplib::node(line[own], section.first, section.values.len())?;
        let answer = &section.values[partner];
        let (digits, exponent) = line[0].number()?.parts();
        if answer[other].count()? != node + section.first || answer[0].number()?.parts() != (-digits, exponent) {
            return Err(
                line[own].error("that node does not name this one with the opposite demand; correct one of them")
            );
        }
        if own == 5 {
            shipments.push(Shipment {
                pickup: node,
                delivery: partner,
                amount: vec![line[0].amount()?],
                penalty: None,
            });
        }
    }
    Ok(shipments)
}
