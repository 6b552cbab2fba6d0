//! Exact decimal numbers, and their rounding to ticks.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::limits::MAX_TICKS;

/// The significant digits that are kept. That is more than any amount within the limits has in ticks.
const DIGITS: u32 = 18;

/// A decimal number, mantissa × 10^exponent, without trailing zeros in the mantissa.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    mantissa: i64,
    exponent: i32,
}

/// Text that is not a decimal number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a number")]
pub struct NotANumber;

impl Decimal {
    /// The number mantissa × 10^exponent.
    #[inline]
    pub fn new(mut mantissa: i64, mut exponent: i32) -> Self {
        if mantissa == 0 {
            return Self::default();
        }
        while mantissa % 10 == 0 {
            mantissa /= 10;
            exponent += 1;
        }
        Self { mantissa, exponent }
    }

    /// The number that `ticks` stands for at `decimals` places.
    pub fn from_ticks(ticks: i64, decimals: u32) -> Self {
        Self::new(ticks, -(decimals as i32))
    }

    /// The shortest decimal that reads back as `value`, or `None` if that is not finite.
    pub fn from_f64(value: f64) -> Option<Self> {
        format!("{value:e}").parse().ok()
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        // Both parts are exact in these ranges, so that one operation rounds correctly.
        if self.mantissa.unsigned_abs() < 1 << 53 && self.exponent.abs() <= 18 {
            let (mantissa, power) = (self.mantissa as f64, 10_i64.pow(self.exponent.unsigned_abs()) as f64);
            return if self.exponent < 0 { mantissa / power } else { mantissa * power };
        }
        format!("{}e{}", self.mantissa, self.exponent).parse().expect("the text is a float literal")
    }

    /// The mantissa and the exponent.
    #[inline]
    pub fn parts(self) -> (i64, i32) {
        (self.mantissa, self.exponent)
    }

    /// −1, 0 or 1.
    pub fn signum(self) -> i64 {
        self.mantissa.signum()
    }

    /// The decimal places that this number needs.
    pub fn places(self) -> u32 {
        (-self.exponent).max(0) as u32
    }

    /// The decimal places that the product with `factor` needs.
    pub fn product_places(self, factor: Self) -> u32 {
        let mut mantissa = i128::from(self.mantissa) * i128::from(factor.mantissa);
        let mut exponent = self.exponent + factor.exponent;
        while exponent < 0 && mantissa != 0 && mantissa % 10 == 0 {
            mantissa /= 10;
            exponent += 1;
        }
        if mantissa == 0 { 0 } else { (-exponent).max(0) as u32 }
    }

    /// The nearest tick, halves towards +∞, or `None` past [`MAX_TICKS`].
    pub fn ticks(self, decimals: u32) -> Option<i64> {
        round(self.mantissa.into(), self.exponent + decimals as i32)
    }

    /// The difference, to at most nine places, or `None` if either number is past [`MAX_TICKS`] at the places needed.
    pub fn less(self, other: Self) -> Option<Self> {
        let places = self.places().max(other.places()).min(crate::limits::MAX_DECIMALS);
        Some(Self::from_ticks(self.ticks(places)? - other.ticks(places)?, places))
    }

    /// The nearest tick to the exact product with `factor`, or `None` past [`MAX_TICKS`].
    pub fn product_ticks(self, factor: Self, decimals: u32) -> Option<i64> {
        let mantissa = i128::from(self.mantissa) * i128::from(factor.mantissa);
        round(mantissa, self.exponent + factor.exponent + decimals as i32)
    }
}

const POWERS_OF_TEN: [i128; 39] = {
    let mut powers = [1; 39];
    let mut k = 1;
    while k < powers.len() {
        powers[k] = powers[k - 1] * 10;
        k += 1;
    }
    powers
};

fn round(mantissa: i128, exponent: i32) -> Option<i64> {
    let Some(&power) = POWERS_OF_TEN.get(exponent.unsigned_abs() as usize) else {
        return (exponent < 0 || mantissa == 0).then_some(0);
    };
    let rounded = if exponent >= 0 {
        mantissa.checked_mul(power)?
    } else if let (Ok(shifted), Ok(power)) = (i64::try_from(mantissa + power / 2), i64::try_from(power)) {
        shifted.div_euclid(power).into()
    } else {
        (mantissa + power / 2).div_euclid(power)
    };
    (rounded.unsigned_abs() <= MAX_TICKS as u128).then_some(rounded as i64)
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        // A mantissa has at most 19 digits, so a greater gap between the exponents changes nothing.
        let scaled = |a: &Self, b: &Self| {
            i128::from(a.mantissa) * POWERS_OF_TEN[(a.exponent - b.exponent).clamp(0, 19) as usize]
        };
        scaled(self, other).cmp(&scaled(other, self))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::new(value, 0)
    }
}

impl FromStr for Decimal {
    type Err = NotANumber;

    /// Reads `-12.5`, `+3`, `.5`, `7.` and `1.2e+03`.
    fn from_str(text: &str) -> Result<Self, NotANumber> {
        let (sign, text) = split_sign(text);
        let (number, mut exponent) = match text.bytes().position(|byte| matches!(byte, b'e' | b'E')) {
            Some(at) => (&text[..at], parse_exponent(&text[at + 1..])?),
            None => (text, 0),
        };
        let (mut mantissa, mut digits, mut past_point, mut inexact) = (0_i64, false, false, false);
        for byte in number.bytes() {
            match byte {
                b'.' if !past_point => past_point = true,
                b'0'..=b'9' if mantissa < 10_i64.pow(DIGITS - 1) => {
                    mantissa = mantissa * 10 + i64::from(byte - b'0');
                    exponent -= i64::from(past_point);
                    digits = true;
                }
                b'0'..=b'9' => {
                    inexact |= byte != b'0';
                    exponent += i64::from(!past_point);
                }
                _ => return Err(NotANumber),
            }
        }
        // Digits that were cut off must not make the number look like a whole tick or a half.
        if inexact && mantissa % 5 == 0 {
            mantissa += 1;
        }
        let exponent = exponent.clamp(-1000, 1000) as i32;
        if digits { Ok(Self::new(sign * mantissa, exponent)) } else { Err(NotANumber) }
    }
}

fn split_sign(text: &str) -> (i64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn parse_exponent(text: &str) -> Result<i64, NotANumber> {
    let (sign, digits) = split_sign(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NotANumber);
    }
    Ok(sign * digits.bytes().fold(0, |sum, byte| (sum * 10 + i64::from(byte - b'0')).min(1 << 40)))
}

impl fmt::Display for Decimal {
    /// Writes a JSON number, with an exponent only where plain digits would be very long.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.mantissa < 0 { "-" } else { "" };
        let digits = self.mantissa.unsigned_abs().to_string();
        let places = self.exponent.unsigned_abs() as usize;
        let text = if places > 24 {
            format!("{sign}{digits}e{}", self.exponent)
        } else if self.exponent >= 0 {
            format!("{sign}{digits}{}", "0".repeat(places))
        } else {
            let padded = format!("{digits:0>width$}", width = places + 1);
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{sign}{whole}.{fraction}")
        };
        f.pad(&text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn halves_round_towards_plus_infinity() {
        for (text, ticks) in [("1.005", 101), ("-1.005", -100), ("-1.0051", -101), ("1e-900", 0), ("12e1", 12000)] {
            assert_eq!(number(text).ticks(2), Some(ticks), "{text}");
        }
    }

    #[test]
    fn digits_past_the_eighteenth_still_decide_a_half() {
        assert_eq!(number("-1.00500000000000000000000001").ticks(2), Some(-101));
        assert_eq!(number("1.00499999999999999999999999").ticks(2), Some(100));
    }

    #[test]
    fn huge_numbers_have_no_ticks() {
        for text in ["1e17", "1e999999999999999999999", "123456789012345678901234567890"] {
            assert_eq!(number(text).ticks(0), None, "{text}");
        }
    }

    #[test]
    fn numbers_compare_by_value() {
        let rising = ["-1e90", "-2", "-1.5", "-1e-90", "0", "1e-90", "0.999999999999999999", "1", "12", "1e2", "1e90"];
        assert!(rising.map(number).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn products_are_exact() {
        assert_eq!(number("1.15").product_ticks(number("10"), 0), Some(12));
        assert_eq!(number("2.5").product_places(number("0.4")), 0);
        assert_eq!(number("2.5").product_places(number("0.3")), 2);
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "-", ".", "1.2.3", "1e", "e5", "1,5", "NaN", "inf", " 1", "--1"] {
            assert_eq!(text.parse::<Decimal>(), Err(NotANumber), "{text}");
        }
    }

    #[test]
    fn a_number_prints_as_it_reads() {
        for text in ["0", "-0.05", "1200", "3.25", "1e40", "0.7400000000000001"] {
            assert_eq!(number(text).to_string(), text);
            assert_eq!(number(text).to_f64(), text.parse::<f64>().unwrap());
        }
    }
}
