//! A colour for each route of a fleet.

/// Those of the first routes. They are far apart, and dark enough to read on white.
const FIRST: [[u8; 3]; 8] = [
    [0x24, 0x63, 0xd4],
    [0xc8, 0x5a, 0x00],
    [0x0d, 0x85, 0x64],
    [0xb0, 0x2e, 0x9c],
    [0x8a, 0x70, 0x00],
    [0x00, 0x7f, 0xa3],
    [0x6b, 0x3f, 0xc4],
    [0xc2, 0x25, 0x4b],
];

/// A step round the circle of hues that never comes back to the same one.
const GOLDEN_ANGLE: f64 = 137.508;

/// The red, green and blue of the route at this position in a plan.
pub(crate) fn of_route(route: usize) -> [u8; 3] {
    FIRST.get(route).copied().unwrap_or_else(|| {
        let hue = route as f64 * GOLDEN_ANGLE / 60.0;
        let (least, range) = [(0.05, 0.5), (0.3, 0.35), (0.15, 0.55)][route % 3];
        // Green looks the brightest, and so gets less.
        [(5.0, 1.0), (3.0, 0.85), (1.0, 1.15)].map(|(offset, weight): (f64, f64)| {
            let sector = (offset + hue) % 6.0;
            let share = 1.0 - sector.min(4.0 - sector).clamp(0.0, 1.0);
            (255.0 * (least + range * share * weight)) as u8
        })
    })
}

/// The same as `#rrggbb`.
pub(crate) fn hex(route: usize) -> String {
    let [red, green, blue] = of_route(route);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
