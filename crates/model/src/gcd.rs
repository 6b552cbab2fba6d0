//! The greatest common divisor.

pub(crate) fn gcd(mut divisor: i128, mut rest: i128) -> i128 {
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    divisor.abs()
}
