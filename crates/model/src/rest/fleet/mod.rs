//! The rest of a fleet's day, as a fleet's instance of its own.
//!
//! A vehicle that is under way becomes a type of one, which starts where it is and has no fixed cost. A skill that only it
//! has ties its goods to it, and the vehicles that have not left share one for the goods at the depots. A vehicle without
//! a job would not drive, so one that must get to its end is given the job of setting off.

mod layout;
mod situation;

use super::cargo::{self, Cargo, Load, has_delivery};
use super::fates::{self, Bar, Fate, Fates};
use super::{requests, shift};
use crate::{Cost, End, Instance, Invalid, Parts, Route, StopRules, VehicleType, pick};
use layout::{Layout, Part};

pub use situation::{FleetSituation, Member};

const AT_THE_DEPOT: &str = "goods from the depot";

/// What is left of a fleet's day.
#[derive(Clone, Debug)]
pub struct FleetRest {
    /// The instance whose plans finish the day.
    pub instance: Instance,
    /// For each of its stops, the day's stop at that place.
    pub stops: Vec<usize>,
    /// What has become of each of the day's stops.
    pub fates: Vec<Fate>,
    /// For each of the day's stops, its index here if it is still a job.
    pub jobs: Vec<Option<usize>>,
    /// For each member of the situation, what carries over, unless it drives no more.
    pub members: Vec<Option<Carried>>,
}

/// What carries over for one vehicle.
#[derive(Clone, Debug)]
pub struct Carried {
    /// The index of its type in the rest.
    pub vehicle: usize,
    /// Its job of setting off, if it has one.
    pub set_off: Option<usize>,
    /// What it has on board.
    pub load: Load,
    /// How many of its breaks are past their windows, and are taken at once.
    pub overdue_breaks: usize,
}

impl FleetRest {
    /// Fails if the situation contradicts itself, leaves no vehicle, or rules out a job that is required.
    pub fn new(day: &Instance, situation: &FleetSituation) -> Result<Self, Invalid> {
        situation.check(day)?;
        let fleet = Fleet::new(day, situation);
        let fates = fleet.fates()?;
        let mut layout = Layout::of_jobs(day, &fates.of);
        let (mut types, mut members) = (Vec::new(), Vec::new());
        for (index, member) in situation.members.iter().enumerate() {
            members.push(drives_on(day, member).then(|| fleet.add(index, &fates, &mut layout, &mut types)));
        }
        let Some(first) = types.first_mut() else {
            return Err(Invalid::at("the rest of the day", "no vehicle is left to drive; add one to the vehicles"));
        };
        if let [only] = layout.stops[..] {
            // An instance has two stops at least.
            first.end = End::At(layout.push(only, Part::Place));
        }

        let cargoes = || fleet.cargoes.iter().flatten();
        let mut rules = requests::rules(day, &fates.of, &layout.jobs, |job| cargo::delivery(day, job, cargoes()));
        for (index, (&stop, &part)) in layout.stops.iter().zip(&layout.parts).enumerate() {
            if part == Part::Job {
                fleet.skills_for(stop).for_each(|skill| rules.of_mut(index).skills.push(skill));
            } else if part == Part::Depot && *day.rules.of(stop) != StopRules::default() {
                *rules.of_mut(index) = day.rules.of(stop).clone();
            }
        }
        for (index, set_off) in
            members.iter().enumerate().filter_map(|(index, it)| Some((index, it.as_ref()?.set_off?)))
        {
            rules.of_mut(set_off).skills = vec![fleet.skill_of(index)];
        }
        let (leg, count) = (|from, to| layout.leg(from, to), day.stop_count());
        let mut parts = Parts {
            name: day.name.clone(),
            stops: (0..layout.stops.len()).map(|index| layout.stop(day, index)).collect(),
            travel_time: pick::pick(&day.travel_time, count, &layout.stops, leg).into(),
            cost: day.cost.as_ref().map(|cost| pick::pick(cost, count, &layout.stops, leg).into()),
            distance: day.distance.as_ref().map(|all| pick::pick_distances(all, count, &layout.stops, leg)),
            rules,
            ..**day
        };
        parts.set_fleet(types);
        Ok(Self { instance: Instance::new(parts)?, stops: layout.stops, fates: fates.of, jobs: layout.jobs, members })
    }

    /// The route on which a member visits those of the day's `jobs` that can still be visited, unless it drives no more.
    pub fn route_of(&self, member: usize, jobs: impl IntoIterator<Item = usize>) -> Option<Route> {
        let &Carried { vehicle, set_off, .. } = self.members[member].as_ref()?;
        let open = jobs.into_iter().filter(|&job| self.fates[job].may_be_visited()).filter_map(|job| self.jobs[job]);
        Some(Route { vehicle, order: self.instance.rules.fleet[vehicle].order_of(set_off.into_iter().chain(open)) })
    }
}

/// A vehicle that need not get anywhere has finished once its shift is over.
fn drives_on(day: &Instance, member: &Member) -> bool {
    let route = day.of_route(member.vehicle);
    let limit = member.underway.as_ref().and_then(|underway| shift::finish_by(route, underway));
    !member.is_out && (route.end != End::Anywhere || limit.is_none_or(|limit| member.free <= limit))
}

/// The vehicles with their goods.
struct Fleet<'a> {
    day: &'a Instance,
    situation: &'a FleetSituation,
    /// For each member that has left its start.
    cargoes: Vec<Option<Cargo<'a>>>,
}

impl<'a> Fleet<'a> {
    fn new(day: &'a Instance, situation: &'a FleetSituation) -> Self {
        let cargo = |member: &Member| {
            member
                .underway
                .as_ref()
                .map(|underway| Cargo::new(day.of_route(member.vehicle), &underway.done, &underway.loaded))
        };
        Self { day, situation, cargoes: situation.members.iter().map(cargo).collect() }
    }

    /// The members that have goods for a job.
    fn carriers(&self, job: usize) -> impl Iterator<Item = usize> {
        (0..self.cargoes.len()).filter(move |&member| self.cargoes[member].as_ref().is_some_and(|it| it.is_for(job)))
    }

    fn is_at_the_depot(&self, job: usize) -> bool {
        has_delivery(self.day, job) && self.cargoes.iter().flatten().all(|cargo| !cargo.has_delivery_for(job))
    }

    /// Two members may have one name.
    fn skill_of(&self, member: usize) -> String {
        let members = &self.situation.members;
        let (label, has_twin) =
            (members[member].label(), members[..member].iter().any(|it| it.label() == members[member].label()));
        format!("goods on {}{}", label.trim_matches('"'), if has_twin { format!(" ({member})") } else { String::new() })
    }

    fn skills_for(&self, job: usize) -> impl Iterator<Item = String> {
        self.carriers(job)
            .map(|member| self.skill_of(member))
            .chain(self.is_at_the_depot(job).then(|| AT_THE_DEPOT.into()))
    }

    fn fates(&self) -> Result<Fates<'a>, Invalid> {
        let (day, FleetSituation { now, members, cancelled, added }, done) =
            (self.day, self.situation, self.situation.done());
        let mut fates = Fates::new(day, &done, cancelled, added)?;
        let can_load = members.iter().any(|member| member.underway.is_none() && !member.is_out);
        let by_goods = |job| match self.carriers(job).all(|member| drives_on(day, &members[member])) {
            true => (self.is_at_the_depot(job) && !can_load).then_some(Bar::NotLoaded),
            false => Some(Bar::Stranded),
        };
        fates.bar_all(*now, &done, by_goods, |job, bar| self.refusal(job, bar))?;
        for (index, member) in members.iter().enumerate().filter(|(_, member)| drives_on(day, member)) {
            let may_serve = |job: usize| {
                let is_skilled = day.of_route(member.vehicle).rules.missing_skill(job).is_none();
                is_skilled && !self.is_at_the_depot(job) && self.carriers(job).all(|carrier| carrier == index)
            };
            let made = self.cargoes[index].iter().try_for_each(|cargo| cargo.make_room(&mut fates, may_serve));
            made.map_err(|invalid| member.blame(invalid))?;
        }
        Ok(fates)
    }

    /// Why a required job cannot be visited, and what would help.
    fn refusal(&self, job: usize, bar: Bar) -> Option<String> {
        let (day, members) = (self.day, &self.situation.members);
        let word = |stop: usize| day.stops[stop].name.clone().unwrap_or_else(|| stop.to_string());
        let (name, load) = (day.describe(job), format!("--loaded {:?}", format!("VEHICLE={}", word(job))));
        let cause = match (bar, self.carriers(job).find(|&member| !drives_on(day, &members[member]))) {
            (Bar::NotLoaded, _) => format!(
                "its delivery is on no vehicle, and none is left that has yet to start and could load it; \
                 name the vehicle that has it with {load}"
            ),
            (Bar::Stranded, Some(member)) => {
                let (label, cargo) = (members[member].label(), self.cargoes[member].as_ref()?);
                match cargo.shipment_for(job).and(day.requests().of(job)) {
                    Some(shipment) => format!(
                        "its shipment is on {label}, which drives no more; name the pickup as done by the vehicle that \
                         takes it over, with --done {:?}",
                        format!("VEHICLE={}", word(shipment.stops[0]))
                    ),
                    None => format!(
                        "its goods are on {label}, which drives no more; name the vehicle that takes them on with \
                         {load}, or give --unloaded if they are back at the depot"
                    ),
                }
            }
            _ => return fates::refusal(day, job, bar),
        };
        Some(format!("{name} must be visited, but {cause}, or else name the visit with --cancel"))
    }

    /// Adds a member's type and its stops.
    fn add(&self, index: usize, fates: &Fates<'_>, layout: &mut Layout, types: &mut Vec<VehicleType>) -> Carried {
        let (day, member) = (self.day, &self.situation.members[index]);
        let (route, whole) = (day.of_route(member.vehicle), &day.rules.fleet[member.vehicle]);
        let mut carried = Carried { vehicle: types.len(), set_off: None, load: Load::default(), overdue_breaks: 0 };
        let end = layout.end_of(day, member);
        let mut own = VehicleType { name: member.name.clone(), count: member.count, end, ..whole.clone() };
        if let Some((underway, cargo)) = member.underway.as_ref().zip(self.cargoes[index].as_ref()) {
            // Latency counts from the day's start time, and not for the return to its start. So the route keeps those.
            let keeps_start = day.prices().latency > 0;
            let start_time = if keeps_start { underway.started } else { member.free };
            own.start = match keeps_start && route.is_round_trip() {
                true => layout.depot(whole.start),
                false => layout.push(underway.at, Part::Place),
            };
            let is_certain = |job: usize| {
                fates.of[job].is_forced() || (fates.of[job] == Fate::Open && day.requests().is_required(job))
            };
            let drives_anyway = day.free_stops().any(|job| cargo.is_for(job) && is_certain(job));
            if keeps_start || (end != End::Anywhere && !drives_anyway) {
                carried.set_off = Some(
                    layout
                        .push(underway.at, Part::SetOff { start: own.start, time: keeps_start.then_some(member.free) }),
                );
            }
            carried.load = cargo.weigh(fates);
            (own.vehicle, carried.overdue_breaks) =
                shift::vehicle(route, underway, member.free, &carried.load.staying, start_time);
            (own.start_time, own.fixed_cost) = ((start_time, start_time), Cost::ZERO);
            own.vehicle.skills.push(self.skill_of(index));
        } else {
            own.start = layout.depot(whole.start);
            own.start_time = (whole.start_time.0.max(member.free), whole.start_time.1.max(member.free));
            own.vehicle.skills.push(AT_THE_DEPOT.into());
        }
        types.push(own);
        carried
    }
}
