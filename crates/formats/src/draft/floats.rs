//! Floating-point numbers, read as the shortest decimals that print them, without printing each.

use tdtsp_model::Decimal;

/// Below this many ticks, a half tick has at most 15 digits, and so is the shortest decimal of its float.
const FEW_TICKS: f64 = 1e14;

/// The nearest tick of a finite number, halves towards +∞, unless it needs [`Decimal`]'s help.
#[inline]
pub(super) fn ticks(value: f64, ticks_per_unit: f64) -> Option<i64> {
    let scaled = value * ticks_per_unit;
    // An error in `scaled` can change `below` only next to a whole tick, where either choice rounds to that tick.
    let below = (scaled as i64).saturating_sub(i64::from(scaled < 0.0));
    (scaled.abs() < FEW_TICKS).then(|| below + i64::from(value >= (below as f64 + 0.5) / ticks_per_unit))
}

/// The decimal places that the finite ones of `values` need, from `least` up to `most`.
pub(super) fn places(values: &[f64], least: u32, most: u32) -> u32 {
    let (mut places, mut ticks_per_unit) = (least, 10_f64.powi(least as i32));
    for &value in values.iter().filter(|value| value.is_finite()) {
        if places >= most {
            break;
        }
        if ticks(value, ticks_per_unit).is_none_or(|ticks| ticks as f64 / ticks_per_unit != value) {
            places = places.max(Decimal::from_f64(value).map_or(0, Decimal::places).min(most));
            ticks_per_unit = 10_i64.pow(places) as f64;
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn floats_round_as_their_shortest_decimals_do() {
        let mut rng = tdtsp_model::testing::rng(1);
        for _ in 0..100_000 {
            let (digits, decimals) = (rng.random_range(1..15), rng.random_range(0..=6));
            let mantissa = rng.random_range(-10_i64.pow(digits)..10_i64.pow(digits)) / 5 * 5;
            let plain = Decimal::from_ticks(mantissa, rng.random_range(0..9)).to_f64();
            for value in [plain, plain.next_up(), plain.next_down()] {
                let exact = Decimal::from_f64(value).unwrap();
                let quick = ticks(value, 10_i64.pow(decimals) as f64);
                assert!(quick.is_none() || quick == exact.ticks(decimals), "{value} at {decimals}");
                assert_eq!(places(&[value, f64::NAN], decimals, 6), exact.places().clamp(decimals, 6), "{value}");
            }
        }
    }
}
