//! What has happened so far to each vehicle of a fleet.

use crate::rest::situation::{Underway, check_named};
use crate::{Instance, Invalid, Time};

/// How a fleet's day stands at some time. The stops are the day's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FleetSituation {
    /// No vehicle is free before this time.
    pub now: Time,
    /// The vehicles.
    pub members: Vec<Member>,
    /// The jobs that are no longer wanted.
    pub cancelled: Vec<usize>,
    /// The jobs that must be visited, even if they are optional.
    pub added: Vec<usize>,
}

/// One vehicle of a fleet, or several equal ones that have not left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The index of its type in the day.
    pub vehicle: usize,
    /// What it is called in the rest.
    pub name: Option<String>,
    /// How many it stands for.
    pub count: usize,
    /// When it is free to go on.
    pub free: Time,
    /// What it has done, unless it has yet to start.
    pub underway: Option<Underway>,
    /// Whether it has dropped out or finished its day, and so drives no more.
    pub is_out: bool,
}

impl FleetSituation {
    /// The jobs that have been served, vehicle by vehicle.
    pub fn done(&self) -> Vec<usize> {
        self.members.iter().flat_map(Member::done).copied().collect()
    }

    pub(super) fn check(&self, day: &Instance) -> Result<(), Invalid> {
        check_named(day, &self.done(), &self.cancelled, &self.added)?;
        let mut holders = vec![[None; 2]; day.stop_count()];
        for (index, member) in self.members.iter().enumerate() {
            let Some(underway) = &member.underway else { continue };
            underway.check(day.of_route(member.vehicle), member.free).map_err(|invalid| member.blame(invalid))?;
            for (list, (flag, jobs)) in [("--done", &underway.done), ("--loaded", &underway.loaded)].iter().enumerate()
            {
                if let Some(&job) = jobs.iter().find(|&&job| *holders[job][list].get_or_insert(index) != index) {
                    return Err(Invalid::at(
                        flag,
                        format!("{} is named for two vehicles; name it once", day.describe(job)),
                    ));
                }
            }
        }
        Ok(())
    }
}

impl Member {
    /// The jobs that it has served.
    pub fn done(&self) -> &[usize] {
        self.underway.as_ref().map_or(&[], |underway| &underway.done)
    }

    pub(super) fn label(&self) -> String {
        self.name.as_ref().map_or_else(|| format!("vehicle {}", self.vehicle), |name| format!("{name:?}"))
    }

    /// Says that the fault is this vehicle's.
    pub(super) fn blame(&self, invalid: Invalid) -> Invalid {
        Invalid { cause: format!("for {}, {}", self.label(), invalid.cause), ..invalid }
    }
}
