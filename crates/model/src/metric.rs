//! The distance functions of TSPLIB.

/// How the whole-number distance between two points is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// Euclidean, rounded to nearest: `EUC_2D` and `EUC_3D`.
    Euclidean,
    /// Euclidean, rounded up: `CEIL_2D`.
    Ceiling,
    /// Euclidean, rounded down: `FLOOR_2D`.
    Floor,
    /// The sum of the differences, rounded to nearest: `MAN_2D` and `MAN_3D`.
    Manhattan,
    /// The greatest difference, rounded to nearest: `MAX_2D` and `MAX_3D`.
    Maximum,
    /// Pseudo-Euclidean: `ATT`.
    Att,
    /// Kilometres on a sphere, from latitude and longitude written as degrees.minutes: `GEO`.
    Geographic,
}

impl Metric {
    /// The distance from `a` to `b`. Points in the plane have a third coordinate of 0.
    #[inline]
    pub fn distance(self, a: [f64; 3], b: [f64; 3]) -> i64 {
        let [x, y, z] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
        let squared = x * x + y * y + z * z;
        let unrounded = match self {
            Self::Euclidean => squared.sqrt() + 0.5,
            Self::Ceiling => squared.sqrt().ceil(),
            Self::Floor => squared.sqrt(),
            Self::Manhattan => x + y + z + 0.5,
            Self::Maximum => x.max(y).max(z) + 0.5,
            Self::Att => (squared / 10.0).sqrt().ceil(),
            Self::Geographic => {
                let [lat_a, lon_a, lat_b, lon_b] = [a[0], a[1], b[0], b[1]].map(radians);
                let (q1, q2, q3) = ((lon_a - lon_b).cos(), (lat_a - lat_b).cos(), (lat_a + lat_b).cos());
                6378.388 * (0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0).acos() + 1.0
            }
        };
        unrounded as i64
    }

    /// No two of `points` are further apart than this.
    pub(crate) fn diameter(self, points: &[[f64; 3]]) -> i64 {
        if self == Self::Geographic {
            return 20_040;
        }
        let corner = |pick: fn(f64, f64) -> f64| {
            [0, 1, 2].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
        };
        self.distance(corner(f64::min), corner(f64::max))
    }
}

#[expect(clippy::approx_constant, reason = "TSPLIB's published distances use this value")]
fn radians(degrees_and_minutes: f64) -> f64 {
    3.141592 * (degrees_and_minutes.trunc() + 5.0 * degrees_and_minutes.fract() / 3.0) / 180.0
}
