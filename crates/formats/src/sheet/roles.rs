//! What a column can stand for, and the headings that it is known by.

/// What a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A row per leg and departure.
    Trips,
    Stops,
    Profile,
}

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    From,
    To,
    Departure,
    Date,
    TravelTime,
    Cost,
    Name,
    Id,
    Index,
    Lat,
    Lon,
    X,
    Y,
    Service,
    Open,
    Close,
    Windows,
    Time,
    Factor,
}

impl Kind {
    pub(crate) fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Trips => &[From, To, Departure, Date, TravelTime, Cost],
            Self::Stops => &[Name, Id, Index, Lat, Lon, X, Y, Service, Open, Close, Windows],
            Self::Profile => &[Time, Factor],
        }
    }
}

impl Role {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        [Kind::Trips, Kind::Stops, Kind::Profile].into_iter().flat_map(Kind::roles).copied()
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
        matches!(self, Self::Open | Self::Close | Self::Windows)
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
                ],
            ),
            Self::To => (
                "to",
                &[
                    "to destination dest dst target tostop tonode tolocation tocity",
                    "toid destinationid dstid destid targetid destinationmovementid tostopid toindex destinationindex",
                    "toname destinationname targetname",
                    "end",
                ],
            ),
            Self::Departure => (
                "departure",
                &[
                    "departure departuretime depart departs departat departtime dep deptime leave leaveat",
                    "starttime timeofday datetime timestamp timeslot slot period",
                ],
            ),
            Self::Date => ("date", &["date departuredate"]),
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
                    "stop customer customername client label place site city displayname",
                    "location locationname address",
                ],
            ),
            Self::Id => ("id", &["id stopid locationid zoneid zone movementid code"]),
            Self::Index => ("index", &["index matrixindex locationindex"]),
            Self::Lat => ("lat", &["lat latitude stoplat"]),
            Self::Lon => ("lon", &["lon lng long longitude stoplon"]),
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
            Self::Factor => {
                ("factor", &["factor multiplier trafficfactor congestionfactor timefactor traveltimefactor"])
            }
        }
    }
}
