//! Reads a solver's solution of any of the models back as an order.
//!
//! Solvers lay their files out differently, but in most of them a variable's value follows its name.

use std::collections::{HashMap, HashSet};

use tdtsp_model::{End, Instance};

/// How far from 0 or 1 a solver's tolerance may leave a binary variable.
const TOLERANCE: f64 = 1e-4;

/// The letter and the first two numbers of a variable that says something of the order.
fn variable(word: &str) -> Option<(&str, usize, usize)> {
    let mut parts = word.split('_');
    let (letter, numbers) = (parts.next()?, parts.map(|part| part.parse().ok()).collect::<Option<Vec<usize>>>()?);
    matches!((letter, numbers.len()), ("x", 3 | 4) | ("y" | "z", 2)).then(|| (letter, numbers[0], numbers[1]))
}

/// The words with their line numbers. In XML, an attribute's name and its value are a word each.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_gap = |letter: char| letter.is_whitespace() || "=\"',;:".contains(letter);
    let lines = (1..).zip(text.lines()).take_while(|(_, line)| !line.starts_with("# Dual"));
    lines.flat_map(move |(number, line)| {
        line.split(is_gap).filter(|word| !word.is_empty()).map(move |word| (number, word))
    })
}

/// Whether the text is a solver's, and no list of stops.
pub fn is_solution(text: &str, instance: &Instance) -> bool {
    let names = || instance.stops.iter().filter_map(|stop| stop.name.as_deref());
    let found = words(text).map(|(_, word)| word).find(|word| variable(word).is_some());
    text.starts_with("Model status") || found.is_some_and(|word| !names().any(|name| name.contains(word)))
}

/// The stops from the start to the end. Fails with the cause, and the line if there is one.
pub fn read_solution(text: &str, instance: &Instance) -> Result<Vec<usize>, String> {
    let values = values(text)?;
    // FLM, which alone has z, uses y for legs. The QAP models use it for positions.
    let has = |letter: &str| values.iter().any(|(_, name, _)| name.starts_with(letter));
    let (letter, by_position) = if has("y") { ("y", !has("z")) } else { ("x", false) };
    let mut chosen = HashMap::new();
    for &(line, name, value) in
        values.iter().filter(|(_, name, value)| name.starts_with(letter) && value.abs() > TOLERANCE)
    {
        let (_, stop, second) = variable(name).expect("only variables are kept");
        let (key, next) = if by_position { (second, stop) } else { (stop, second) };
        if (value - 1.0).abs() > TOLERANCE {
            return Err(format!("line {line}: {name} is {value}, so this is no tour; solve the model without --relax"));
        } else if stop.max(next) >= instance.stop_count() {
            return Err(format!(
                "line {line}: {name} names a stop that this instance lacks; give the instance that was exported"
            ));
        } else if let Some((_, other)) = chosen.insert(key, (next, name)) {
            return Err(format!("line {line}: both {other} and {name} are 1, so this is no tour"));
        }
    }
    if chosen.is_empty() {
        return Err("this solution chooses no leg; check that the solver found the model feasible".into());
    }
    let mut order = vec![instance.start];
    for position in 1..=instance.free_stops().count() {
        let key = if by_position { position } else { order[position - 1] };
        let ends = || {
            format!(
                "this solution breaks off after {}; give the whole file, and the instance that was exported",
                instance.describe(order[position - 1])
            )
        };
        let next = chosen.remove(&key).ok_or_else(ends)?.0;
        if !by_position && (next == instance.start || instance.end == End::At(next)) {
            return Err("this solution has subtours, as one of cap may; solve another formulation for a tour".into());
        }
        order.push(next);
    }
    if chosen.len() > usize::from(!by_position) {
        return Err("this solution has more legs than a tour; give the instance that was exported".into());
    }
    order.extend(if let End::At(end) = instance.end { Some(end) } else { None });
    Ok(order)
}

/// The line, name and value of each variable, where it first appears.
fn values(text: &str) -> Result<Vec<(usize, &str, f64)>, String> {
    if text.lines().take(5).any(|line| line.contains("Primal") && line.trim_end().ends_with("Name")) {
        return Err("this is the \"pretty\" style of HiGHS; save the solution in its default style".into());
    }
    let (mut values, mut seen, mut rest) = (Vec::new(), HashSet::new(), words(text));
    let is_xml = text.trim_start().starts_with('<');
    while let Some((line, name)) = rest.next() {
        if variable(name).is_some() && seen.insert(name) {
            let mut after = rest.clone().map(|(_, word)| word);
            // GLPK puts a star or a status between the name and the value.
            let is_mark = |word: &&str| ["*", "B", "NL", "NU", "NF", "NS"].contains(word);
            let word = if is_xml {
                after.take(8).skip_while(|&word| word != "value").nth(1)
            } else {
                after.find(|word| !is_mark(word))
            };
            let value = word.and_then(|word| word.parse().ok()).filter(|value: &f64| value.is_finite());
            values.push((
                line,
                name,
                value.ok_or(format!(
                    "line {line}: no value follows {name}; give the solver's solution file, and not the model"
                ))?,
            ));
        }
    }
    Ok(values)
}
