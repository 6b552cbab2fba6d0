//! CAP and HMD (2.2.1), which assign a successor and a falling factor to each stop.

use tdtsp_model::{Cost, pairs};

use super::program::{BINARY, Name, Out, Sense, Stopped};
use crate::structure::Positions;

/// CAP, made linear as HMDL is: x_i_j_t says that j follows i, and that this leg has factor number t.
pub(crate) fn describe_cap(positions: &Positions<'_>, out: &mut Out<'_>) -> Result<(), Stopped> {
    let n = positions.problem.cities();
    let [leave, enter] = assignment_rows(positions, out)?;
    out.equations((0..=n).map(position), 1)?;
    for (i, j, length) in legs(positions) {
        let [tail, head] = positions.problem.ends(i, j);
        for t in 0..=n {
            let (name, entries) = (Name::new("x", [tail, head, t as i64]), [leave[i], enter[j], position(t)]);
            out.column(name, length * factor(positions, t), BINARY, &entries.map(|row| (row, 1)))?;
        }
    }
    Ok(())
}

/// HMD: x_i_j says that j follows i, and y_i_t that ψ(i) is t. That of the depot is 0.
pub(crate) fn describe_hmd(positions: &Positions<'_>, out: &mut Out<'_>) -> Result<(), Stopped> {
    let (problem, n) = (&positions.problem, positions.problem.cities());
    let x = |i: usize, j: usize| Name::new("x", problem.ends(i, j));
    let y = |city: usize, t: usize| Name::new("y", [problem.stop(city) as i64, t as i64]);
    let visit = |city: usize| Name::new("visit", [problem.stop(city) as i64]);
    // (2.58) as ψ(j) − ψ(i) − n x_i_j ≥ 1 − n, for each open leg between cities.
    let later = |i: usize, j: usize| {
        (i < n && j < n && positions.length(i, j).is_some()).then(|| Name::new("later", problem.ends(i, j)))
    };

    let [leave, enter] = assignment_rows(positions, out)?;
    out.equations((0..n).map(visit).chain((1..=n).map(position)), 1)?;
    pairs(n).filter_map(|(i, j)| later(i, j)).try_for_each(|row| out.row(row, Sense::AtLeast, 1 - n as i64))?;

    for (i, j, length) in legs(positions) {
        let cost = if i == n { length * factor(positions, 0) } else { Cost::ZERO };
        let entries = [(leave[i], 1), (enter[j], 1)].into_iter().chain(later(i, j).map(|row| (row, -(n as i64))));
        out.column(x(i, j), cost, BINARY, &entries.collect::<Vec<_>>())?;
    }
    for (city, t) in (0..n).flat_map(|city| (1..=n).map(move |t| (city, t))) {
        let mut entries = vec![(visit(city), 1), (position(t), 1)];
        for other in 0..n {
            entries.extend(later(other, city).map(|row| (row, t as i64)));
            entries.extend(later(city, other).map(|row| (row, -(t as i64))));
        }
        out.column(y(city, t), Cost::ZERO, BINARY, &entries)?;
    }
    for (i, j, length) in legs(positions).filter(|leg| leg.0 < n) {
        let mut costs = (1..=n).map(|t| (t, length * factor(positions, t))).filter(|&(_, cost)| cost != Cost::ZERO);
        costs.try_for_each(|(t, cost)| out.sink.product(x(i, j), y(i, t), cost))?;
    }
    Ok(())
}

/// States (2.56) and (2.55), and returns their names by city.
fn assignment_rows(positions: &Positions<'_>, out: &mut Out<'_>) -> Result<[Vec<Name>; 2], Stopped> {
    let stops = || (0..=positions.problem.cities()).map(|city| positions.problem.stop(city) as i64);
    let rows = ["leave", "enter"].map(|word| Vec::from_iter(stops().map(|stop| Name::new(word, [stop]))));
    out.equations(rows.concat(), 1).map(|()| rows)
}

fn legs<'a>(positions: &'a Positions<'_>) -> impl Iterator<Item = (usize, usize, Cost)> + 'a {
    pairs(positions.problem.cities() + 1).filter_map(|(i, j)| Some((i, j, positions.length(i, j)?)))
}

fn position(t: usize) -> Name {
    Name::new("position", [t as i64])
}

fn factor(positions: &Positions<'_>, t: usize) -> i64 {
    positions.first_weight().expect("the model was checked to be of latency") - t as i64
}
