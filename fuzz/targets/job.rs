//! Several files and flags. Each section's first line says what the rest of it is.

#![no_main]

use tdtsp_formats::{DateOrder, Files, Input, Overrides, Part};
use tdtsp_model::{Between, DistanceUnit, Objective, Waiting};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut files, mut flags) = (Files::default(), Overrides::default());
    for (role, content) in text.split(tdtsp_fuzz::SEPARATOR).filter_map(|section| section.split_once('\n')) {
        let (input, value) = (Input::bytes(content.into()), Some(content.to_owned()));
        match role {
            "times" => files.parts.push(input.into()),
            "stops" => files.stops = Some(input),
            "profile" => files.profile = Some(input),
            "tariff" => files.tariff = Some(input),
            "vehicles" => files.vehicles = Some(input),
            "vehicle-count" => flags.day.vehicle_count = content.parse().ok(),
            "fixed-cost" => flags.day.fixed_cost = value,
            "map" => {
                files.map = Some(Input::bytes(include_bytes!("../seeds/map/map/streets.osm.pbf").into()));
                flags.roads.threads = 1;
            }
            "way-speeds" => files.way_speeds = Some(input),
            "rules" => flags.day.reads_rules = true,
            "break" => flags.day.breaks.extend(value),
            "buffer" => flags.day.buffers.extend(value),
            "shift" => flags.day.shift = value,
            "finish-by" => flags.day.finish_by = value,
            "capacity" => flags.day.capacity = value,
            "skills" => flags.day.skills = value,
            "per-hour" => flags.day.per_hour = value,
            "per-km" => flags.day.per_km = value,
            "per-mile" => flags.day.per_mile = value,
            "cost-weight" => flags.day.cost_weight = value,
            "late-rate" => flags.day.late_rate = value,
            "drop-visits" => flags.day.drops_visits = true,
            "start" => flags.start = value,
            "end" => flags.end = value,
            "start-time" => flags.start_time = value,
            "period" => flags.period = value,
            "speed" => flags.speed = value,
            "leg-time" => flags.leg_time = value,
            "unit" => flags.unit = content.parse().ok(),
            "decimals" => flags.decimals = content.parse().ok(),
            "steps" => flags.between = Some(Between::Steps),
            "closed" => flags.close_missing = true,
            "timetable" => flags.timetable = Some(content != "no"),
            "symmetric" => flags.symmetric = true,
            "pass-through" => flags.pass_through = true,
            "anywhere" => flags.waiting = Some(Waiting::Anywhere),
            "km" => flags.distance_unit = Some(DistanceUnit::Kilometres),
            "objective" => flags.objective = Objective::ALL.iter().copied().find(|it| it.name() == content),
            "dmy" => flags.date_order = Some(DateOrder::DayFirst),
            _ => {
                let (time, corner) = role.split_once('@').unwrap_or((role, ""));
                let corner =
                    corner.split_once(',').and_then(|(row, column)| Some([row.parse().ok()?, column.parse().ok()?]));
                files.parts.push(Part { input, time: Some(time.into()), corner });
            }
        }
    }
    tdtsp_fuzz::check(files, &flags);
});
