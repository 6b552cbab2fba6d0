//! What a column can stand for, and the headings that it is known by.

use crate::error::unknown;
use crate::options::flag_error;
use crate::{Overrides, Result};

/// What a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A row per leg and departure.
    Trips,
    Stops,
    /// A stops table in which the rules' columns are known by their headings.
    RuledStops,
    Profile,
    /// A profile beside a map, which may tell classes of road apart.
    RoadProfile,
    WaySpeeds,
    Tariff,
    Vehicles,
}

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    From,
    To,
    Departure,
    Arrival,
    ArrivalDate,
    ArrivalZone,
    Date,
    Zone,
    TravelTime,
    Distance,
    Cost,
    Name,
    Id,
    Index,
    Lat,
    Lon,
    LatLon,
    LonLat,
    X,
    Y,
    Service,
    Open,
    Close,
    Windows,
    Time,
    Until,
    Factor,
    Price,
    Due,
    LateRate,
    BeginCost,
    Penalty,
    Priority,
    After,
    Before,
    Group,
    Shipment,
    Delivery,
    Pickup,
    Skills,
    Family,
    Power,
    Queue,
    Address,
    Street,
    HouseNumber,
    Postcode,
    City,
    Class,
    Way,
    Speed,
    Direction,
    Vehicle,
    VehicleCount,
    VehicleStart,
    VehicleEnd,
    ShiftStart,
    LatestStart,
    ShiftEnd,
    Shift,
    MaxDuration,
    Break,
    BreakWindow,
    BreakStart,
    LatestBreak,
    BreakEnd,
    VehicleSkills,
    Capacity,
    FixedCost,
}

impl Kind {
    /// The name of a workbook's sheet that holds such a table.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Trips => "Trips",
            Self::Stops | Self::RuledStops => "Stops",
            Self::Profile | Self::RoadProfile => "Profile",
            Self::WaySpeeds => "Speeds",
            Self::Tariff => "Tariff",
            Self::Vehicles => "Vehicles",
        }
    }

    pub(crate) fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Trips => {
                &[From, To, Departure, Arrival, ArrivalDate, ArrivalZone, Date, Zone, TravelTime, Distance, Cost]
            }
            Self::Stops | Self::RuledStops => &[
                Name,
                Id,
                Index,
                Lat,
                Lon,
                LatLon,
                LonLat,
                X,
                Y,
                Service,
                Open,
                Close,
                Windows,
                Date,
                Zone,
                Due,
                LateRate,
                BeginCost,
                Penalty,
                Priority,
                After,
                Before,
                Group,
                Shipment,
                Delivery,
                Pickup,
                Skills,
                Family,
                Power,
                Queue,
                Address,
                Street,
                HouseNumber,
                Postcode,
                City,
            ],
            Self::Profile => &[Time, Until, Factor, Date, Zone],
            Self::RoadProfile => &[Time, Until, Factor, Class, Date, Zone],
            Self::WaySpeeds => &[Way, Speed, Direction, Time, Until, Date, Zone],
            Self::Tariff => &[Time, Until, Price, Date, Zone],
            Self::Vehicles => &[
                Vehicle,
                VehicleCount,
                VehicleStart,
                VehicleEnd,
                ShiftStart,
                LatestStart,
                ShiftEnd,
                Shift,
                MaxDuration,
                Break,
                BreakWindow,
                BreakStart,
                LatestBreak,
                BreakEnd,
                VehicleSkills,
                Capacity,
                FixedCost,
            ],
        }
    }
}

impl Role {
    /// The columns that state rules. No heading is taken for one unless the user asks.
    pub(crate) const RULES: &[Self] = {
        use Role::*;
        &[
            Due, LateRate, BeginCost, Penalty, Priority, After, Before, Group, Shipment, Delivery, Pickup, Skills,
            Family, Power, Queue,
        ]
    };

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of_one_kind = [Kind::Trips, Kind::Stops, Kind::RoadProfile].into_iter().flat_map(Kind::roles).copied();
        of_one_kind
            .filter(|role| !role.is_shared())
            .chain([Self::Price, Self::Way, Self::Speed, Self::Direction, Self::Date, Self::Zone])
            .chain(Kind::Vehicles.roles().iter().copied())
    }

    /// Whether every kind of table may have such a column.
    pub(crate) fn is_shared(self) -> bool {
        matches!(self, Self::Date | Self::Zone)
    }

    /// Whether a table can do without such a column, so that a wrong guess is best switched off.
    pub(crate) fn is_optional(self) -> bool {
        use Role::*;
        !matches!(
            self,
            From | To | Departure | Arrival | TravelTime | Distance | Name | Time | Factor | Price | Way | Speed
        )
    }

    /// The name in `--column ROLE=HEADING`.
    pub(crate) fn name(self) -> &'static str {
        self.words().0
    }

    /// How good a match a heading is, 0 being the best. `stem` is in lower case, and has no unit and no spaces.
    pub(crate) fn rank(self, stem: &str) -> Option<usize> {
        self.words().1.iter().position(|tier| tier.split(' ').any(|known| known == stem))
    }

    /// Whether a table may have several such columns.
    pub(crate) fn repeats(self) -> bool {
        use Role::*;
        matches!(self, Open | Close | Windows | Break | BreakWindow | BreakStart | LatestBreak | BreakEnd)
    }

    /// Whether a table may have such a column for each hour.
    pub(crate) fn is_hourly(self) -> bool {
        matches!(self, Self::Queue | Self::BeginCost)
    }

    fn words(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::From => (
                "from",
                &[
                    "from origin source src orig fromstop fromnode fromlocation fromcity",
                    "fromid originid sourceid srcid originmovementid fromstopid fromindex originindex",
                    "fromname originname sourcename",
                    "start",
                    "startvid inputid fromzone fromstation originstation originairport departureairport departurestation",
                ],
            ),
            Self::To => (
                "to",
                &[
                    "to destination dest dst target tostop tonode tolocation tocity",
                    "toid destinationid dstid destid targetid destinationmovementid tostopid toindex destinationindex",
                    "toname destinationname targetname",
                    "end",
                    "endvid tozone tostation destinationstation destinationairport arrivalairport arrivalstation",
                ],
            ),
            Self::Departure => (
                "departure",
                &[
                    "departure departuretime depart departs departat departtime dep deptime leave leaveat",
                    "starttime timeofday datetime timestamp timeslot slot period",
                    "departuredatetime departsat departing leaves scheduleddeparture",
                ],
            ),
            Self::Arrival => (
                "arrival",
                &[
                    "arrival arrivaltime arrive arrives arriveat arrivesat arriving arr arrtime arrivaldatetime scheduledarrival",
                    "endtime",
                ],
            ),
            Self::ArrivalDate => ("arrival-date", &["arrivaldate arrdate"]),
            Self::ArrivalZone => (
                "arrival-time-zone",
                &["arrivaltimezone arrivaltz arrtz destinationtimezone destinationtz totimezone totz"],
            ),
            Self::Date => (
                "date",
                &["date departuredate", "depdate traveldate visitdate deliverydate servicedate appointmentdate"],
            ),
            Self::Zone => (
                "time-zone",
                &[
                    "timezone tz utcoffset departuretimezone departuretz deptz origintimezone origintz fromtimezone fromtz",
                ],
            ),
            Self::Distance => (
                "distance",
                &[
                    "distance dist traveldistance drivingdistance roaddistance totaldistance",
                    "length totallength mileage",
                ],
            ),
            Self::TravelTime => (
                "travel-time",
                &[
                    "durationintraffic",
                    "traveltime travel meantraveltime duration travelduration drivetime drivingtime driving drive tt \
                 triptime journeytime transittime averagetraveltime avgtraveltime changeover changeovertime",
                ],
            ),
            Self::Cost => ("cost", &["cost price fare toll tariff fee charge"]),
            Self::Name => (
                "name",
                &[
                    "name stopname",
                    "stop customer customername client label place site displayname",
                    "city",
                    "location locationname address",
                ],
            ),
            Self::Id => ("id", &["id stopid locationid zoneid zone movementid code"]),
            Self::Index => ("index", &["index matrixindex locationindex"]),
            Self::Lat => ("lat", &["lat latitude stoplat"]),
            Self::Lon => ("lon", &["lon lng long longitude stoplon"]),
            Self::LatLon => {
                ("lat-lon", &["latlon latlong latlng latitudelongitude", "coordinates coords gps wkt geom"])
            }
            Self::LonLat => ("lon-lat", &["lonlat longlat lnglat longitudelatitude"]),
            Self::X => ("x", &["x easting"]),
            Self::Y => ("y", &["y northing"]),
            Self::Service => ("service", &["service servicetime serviceduration dwell dwelltime stoptime", "duration"]),
            Self::Open => (
                "open",
                &["open opens opening opentime openingtime openfrom earliest ready readytime from start starttime \
                 opensat openat windowstart windowopen twstart twopen timewindowstart"],
            ),
            Self::Close => (
                "close",
                &[
                    "close closes closing closetime closingtime openuntil latest due duetime deadline until to end endtime \
                 closesat closeat duedate windowend windowclose twend twclose timewindowend",
                ],
            ),
            Self::Windows => ("windows", &["window windows timewindow timewindows openinghours"]),
            Self::Time => ("time", &["time departure departuretime timeofday from start starttime period"]),
            Self::Until => ("until", &["until to end endtime"]),
            Self::Factor => {
                ("factor", &["factor multiplier trafficfactor congestionfactor timefactor traveltimefactor"])
            }
            Self::Price => ("price", &[]),
            Self::Due => ("due", &[]),
            Self::LateRate => ("late-rate", &[]),
            Self::BeginCost => ("begin-cost", &[]),
            Self::Penalty => ("penalty", &[]),
            Self::Priority => ("priority", &[]),
            Self::After => ("after", &[]),
            Self::Before => ("before", &[]),
            Self::Group => ("group", &[]),
            Self::Shipment => ("shipment", &[]),
            Self::Delivery => ("delivery", &[]),
            Self::Pickup => ("pickup", &[]),
            Self::Skills => ("skills", &[]),
            Self::Family => ("family", &[]),
            Self::Power => ("power", &[]),
            Self::Queue => ("queue", &[]),
            Self::Address => ("address", &[]),
            Self::Street => ("street", &[]),
            Self::HouseNumber => ("house-number", &[]),
            Self::Postcode => ("postcode", &[]),
            Self::City => ("city", &[]),
            Self::Class => ("class", &["class roadclass highway roadtype", "road type"]),
            Self::Way => ("way", &["way wayid osmwayid osmway", "osmid", "id"]),
            Self::Speed => ("speed", &["speed", "speedkphmean speedmphmean meanspeed averagespeed avgspeed"]),
            Self::Direction => ("direction", &["direction dir"]),
            Self::Vehicle => ("vehicle", &[]),
            Self::VehicleCount => ("vehicle-count", &[]),
            Self::VehicleStart => ("vehicle-start", &[]),
            Self::VehicleEnd => ("vehicle-end", &[]),
            Self::ShiftStart => ("shift-start", &[]),
            Self::LatestStart => ("latest-start", &[]),
            Self::ShiftEnd => ("shift-end", &[]),
            Self::Shift => ("shift", &[]),
            Self::MaxDuration => ("max-duration", &[]),
            Self::Break => ("break", &[]),
            Self::BreakWindow => ("break-window", &[]),
            Self::BreakStart => ("break-start", &[]),
            Self::LatestBreak => ("latest-break", &[]),
            Self::BreakEnd => ("break-end", &[]),
            Self::VehicleSkills => ("vehicle-skills", &[]),
            Self::Capacity => ("capacity", &[]),
            Self::FixedCost => ("fixed-cost", &[]),
        }
    }
}

/// The roles that `--column` gives, each with its heading.
pub(crate) fn given_roles(overrides: &Overrides) -> Result<Vec<(Role, String)>> {
    let role = |name: &str| {
        let spelling = name.trim().to_lowercase().replace(['_', ' '], "-");
        let spelling = if spelling == "score" { "priority".into() } else { spelling };
        Role::all().find(|role| role.name() == spelling).ok_or_else(|| {
            let known: Vec<_> = Role::all().map(Role::name).collect();
            flag_error("--column", unknown("role", name, &known))
        })
    };
    overrides.columns.iter().map(|(name, heading)| Ok((role(name)?, heading.trim().to_owned()))).collect()
}
