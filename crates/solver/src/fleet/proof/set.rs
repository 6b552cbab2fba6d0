//! Sets of requests, or of cuts, in one word.

/// A set of requests.
pub type Set = u128;

/// The most requests that a proof takes.
pub const MOST_REQUESTS: usize = Set::BITS as usize;

/// The members of a set, in rising order.
#[inline(always)]
pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}
