//! The headings of a table of vehicles.

use super::roles::Role;

/// The stems of each role, the best first. Only names have several ranks, as a table may have many of them.
const STEMS: [(Role, &[&str]); 17] = [
    (
        Role::Vehicle,
        &[
            "name vehiclename",
            "vehicle van truck lorry car bike machine",
            "driver drivername technician engineer courier crew team",
            "id vehicleid label description plate licenseplate licenceplate numberplate registration reg",
            "type vehicletype kind model",
        ],
    ),
    (Role::VehicleCount, &["count quantity qty numberofvehicles vehiclecount numvehicles numavailable howmany"]),
    (
        Role::VehicleStart,
        &["start from depot base home garage origin startdepot startlocation startstop startplace startpoint \
           startaddress startindex startsat startat homedepot homebase homeaddress"],
    ),
    (
        Role::VehicleEnd,
        &["end to finish destination enddepot endlocation endstop endplace endpoint endaddress endindex endsat endat \
           returnto returndepot"],
    ),
    (
        Role::ShiftStart,
        &["shiftstart shiftstarts shiftfrom shiftbegin shiftstarttime starttime starts begin departure departuretime \
           leaves availablefrom workstart daystart open twstart timewindowstart earliest earlieststart earliestdeparture"],
    ),
    (Role::LatestStart, &["lateststart latestdeparture startby leaveby"]),
    (
        Role::ShiftEnd,
        &["shiftend shiftends shiftto shiftuntil shiftendtime endtime ends until finishby finishtime backby returnby \
           returntime availableuntil availableto workend dayend close twend timewindowend latestend latestfinish \
           latestreturn"],
    ),
    (Role::Shift, &["shift shifttime shifttimes hours working workingtime work timewindow window availability"]),
    (
        Role::MaxDuration,
        &["maxduration maximumduration max maximum maxshift maxshiftlength maxtime maxworking maxworkingtime \
           maximumworkingtime maxrouteduration maxroutetime shiftlength shiftduration duration"],
    ),
    (Role::Break, &["break breaks lunch lunchbreak breaklength breakduration breaktime lunchlength lunchduration"]),
    (Role::BreakWindow, &["breakwindow lunchwindow breakbetween"]),
    (Role::BreakStart, &["breakstart breakfrom lunchstart lunchfrom earliestbreak breakearliest earliestbreakstart"]),
    (Role::LatestBreak, &["latestbreak breaklatest latestbreakstart"]),
    (Role::BreakEnd, &["breakend breakto breakuntil lunchend lunchto lunchuntil"]),
    (Role::VehicleSkills, &["skills skill capabilities qualifications equipment"]),
    (Role::Capacity, &["cap payload maxpayload load maxload maxweight maxvolume loadlimit seats pallets"]),
    (
        Role::FixedCost,
        &["fixedcost fixedcosts fixed fixcost dailycost dailyrate dayrate daycost costperday priceperday rateperday \
           fixedcostperday vehiclecost costpervehicle costperuse"],
    ),
];

/// Words after a heading's name that say what its numbers count.
const UNITS: [&str; 24] = [
    "in", "s", "sec", "seconds", "min", "mins", "minutes", "h", "hr", "hrs", "hours", "hh", "mm", "hhmm", "eur", "usd",
    "gbp", "chf", "cents", "kg", "t", "lb", "l", "m3",
];

/// What else has a capacity.
const TANKS: [&str; 4] = ["battery", "fuel", "tank", "engine"];

/// The role of a heading with these `words` before any bracket, and how good a match it is.
pub(super) fn recognise(mut words: Vec<String>) -> Option<(Role, usize)> {
    if words.iter().any(|word| word.starts_with("capacit")) {
        return words.iter().all(|word| !TANKS.contains(&&**word)).then_some((Role::Capacity, 0));
    }
    while words.len() > 1 && words.pop_if(|word| UNITS.contains(&&**word)).is_some() {}
    let mut stem = words.concat();
    if stem.contains("break") {
        stem.retain(|letter| !letter.is_ascii_digit());
    }
    let rank = |tiers: &[&str]| tiers.iter().position(|tier| tier.split_whitespace().any(|known| known == stem));
    STEMS.iter().find_map(|&(role, tiers)| Some((role, rank(tiers)?)))
}

/// What a column such as `start` stands for if its `cells` are times of day, and not places.
pub(super) fn by_content<'a>(role: Role, mut cells: impl Iterator<Item = &'a str>) -> Role {
    let is_time = |cell: &str| {
        let lower = cell.to_lowercase().replace(['.', ' '], "");
        let is_hour = lower.strip_suffix("am").or(lower.strip_suffix("pm")).is_some_and(|it| it.parse::<u16>().is_ok());
        cell.starts_with(|letter: char| letter.is_ascii_digit()) && (cell.contains(':') || is_hour)
    };
    match role {
        Role::VehicleStart if cells.any(is_time) => Role::ShiftStart,
        Role::VehicleEnd if cells.any(is_time) => Role::ShiftEnd,
        _ => role,
    }
}
