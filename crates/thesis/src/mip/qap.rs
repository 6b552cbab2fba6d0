//! QAP and its two linearisations (2.1.2), in which y_i_t says that stop i has position t.

use tdtsp_model::Cost;

use super::options::Formulation::{self, Qap, Qapl1, Qapl2, Qapl2Continuous};
use super::program::{BINARY, Domain, Name, Out, Sense, Stopped};
use crate::structure::Positions;

pub(crate) fn describe(positions: &Positions<'_>, kind: Formulation, out: &mut Out<'_>) -> Result<(), Stopped> {
    let n = positions.problem.cities();
    let (kind, product) = if kind == Qapl2Continuous { (Qapl2, Domain::Real(0, 1)) } else { (kind, BINARY) };
    let stop = |city: usize| positions.problem.stop(city) as i64;
    let placed = |word: &'static str| move |city: usize, t: usize| Name::new(word, [stop(city), t as i64]);
    let (y, leave, enter) = (placed("y"), placed("leave"), placed("enter"));
    let of_leg = |word: &'static str, (i, j, t): (usize, usize, usize)| Name::new(word, [stop(i), stop(j), t as i64]);
    let (visit, position) =
        (|city: usize| Name::new("visit", [stop(city)]), |t: usize| Name::new("position", [t as i64]));
    let (legs, inner) = (Name::new("legs", []), || positions.legs().filter(|&(_, _, t)| 0 < t && t < n));
    // QAPL1 links the variables of each open leg (2.45). QAP has only a row to forbid each closed one.
    let link = |(i, j, t): (usize, usize, usize)| match (kind, i != j && 0 < t && t < n) {
        (Qap, true) => positions.cost(i, j, t).is_none().then(|| of_leg("closed", (i, j, t))),
        (Qapl1, true) => positions.cost(i, j, t).map(|_| of_leg("link", (i, j, t))),
        _ => None,
    };

    out.equations((0..n).map(visit), 1)?;
    if kind == Qapl2 {
        out.equations((0..n).flat_map(|city| (1..n).flat_map(move |t| [leave(city, t), enter(city, t + 1)])), 0)?;
    } else {
        out.equations((1..=n).map(position), 1)?;
        out.equations((kind == Qapl1).then_some(legs), n as i64 - 1)?;
        let (sense, side) = if kind == Qap { (Sense::AtMost, 1) } else { (Sense::AtLeast, 0) };
        inner().filter_map(link).try_for_each(|row| out.row(row, sense, side))?;
    }

    for (city, t) in (0..n).flat_map(|city| (1..=n).map(move |t| (city, t))) {
        let mut rows = vec![visit(city)];
        if kind == Qapl2 {
            rows.extend((t < n).then(|| leave(city, t)).into_iter().chain((t > 1).then(|| enter(city, t))));
        } else {
            rows.push(position(t));
            rows.extend((0..n).flat_map(|other| [(city, other, t), (other, city, t - 1)]).filter_map(link));
        }
        let first = if t == 1 { positions.cost(n, city, 0) } else { Some(Cost::ZERO) };
        let last = if t == n { positions.cost(city, n, n) } else { Some(Cost::ZERO) };
        let (cost, domain) =
            first.zip(last).map_or((Cost::ZERO, Domain::Integer(0, 0)), |(first, last)| (first + last, BINARY));
        out.column(y(city, t), cost, domain, &rows.into_iter().map(|row| (row, 1)).collect::<Vec<_>>())?;
    }
    for leg @ (i, j, t) in inner() {
        let Some(cost) = positions.cost(i, j, t) else { continue };
        match kind {
            Qap if cost == Cost::ZERO => {}
            Qap => out.sink.product(y(i, t), y(j, t + 1), cost)?,
            Qapl1 => out.column(of_leg("x", leg), cost, BINARY, &[(legs, 1), (of_leg("link", leg), -2)])?,
            _ => out.column(of_leg("x", leg), cost, product, &[(leave(i, t), -1), (enter(j, t + 1), -1)])?,
        }
    }
    Ok(())
}
