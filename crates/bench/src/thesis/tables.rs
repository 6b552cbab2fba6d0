//! The tables, as Markdown.

use std::fmt::Write;

use anyhow::Result;

use super::mean;
use super::published::{Row, TABLES};
use super::runs::{Runs, Sample};

/// The instances on which the variants are compared.
const COMPARED: [(&str, usize); 3] = [("q2-rush", 12), ("d1", 12), ("d2", 17)];

const VARIANTS: [&str; 14] = [
    "",
    "--improve-tours",
    "--dearest-paths",
    "--rule lucena",
    "--rule binding",
    "--rule subgradient",
    "--carry-psi",
    "--swap-test",
    "--no-dominance",
    "--node-order depth-first-tightest",
    "--node-order breadth-first",
    "--node-order weakest-bound-first",
    "--no-assignments",
    "--preset lucena",
];

/// The rows of a published table that are to be run.
pub fn rows_up_to(rows: &[Row], max_size: usize) -> impl Iterator<Item = &Row> {
    rows.iter().filter(move |row| row.0 <= max_size)
}

/// The mean, the median, the least and the greatest.
struct Spread {
    mean: f64,
    median: f64,
    least: f64,
    most: f64,
}

fn spread(samples: &[Sample], figure: impl Fn(&Sample) -> Option<f64>) -> Spread {
    let mut values: Vec<f64> = samples.iter().filter_map(figure).collect();
    values.sort_by(f64::total_cmp);
    let at = |index: usize| values.get(index).copied().unwrap_or(f64::NAN);
    let last = values.len().saturating_sub(1);
    let median = (at(last / 2) + at(last.div_ceil(2))) / 2.0;
    Spread { mean: mean(values.iter().copied()), median, least: at(0), most: at(last) }
}

pub fn header(columns: &[&str]) -> String {
    format!("| {} |\n|{}\n", columns.join(" | "), "---|".repeat(columns.len()))
}

/// Tables 5.1 to 5.3, with the thesis's averages in brackets.
pub fn by_size(runs: &mut Runs) -> Result<String> {
    let mut text = String::new();
    for (family, table, rows) in TABLES {
        writeln!(text, "### `{family}` (Table {table})\n")?;
        text += &header(&[
            "n",
            "Proved (N)",
            "Bound: mean",
            "min",
            "Tour: mean",
            "max",
            "Nodes: mean",
            "median",
            "max",
            "Arcs left: mean",
            "max",
            "CPU s: median",
            "max",
            "MB",
        ]);
        for &(size, their_bound, their_tour, their_nodes, their_arcs, their_runs) in rows_up_to(rows, runs.max_size) {
            eprintln!("{family} {size}");
            let samples = runs.samples(family, size, "")?;
            let proved = samples.iter().filter(|sample| sample.run.is_proved()).count();
            let (bound, tour) = (spread(&samples, Sample::root_bound), spread(&samples, Sample::root_tour));
            let nodes = spread(&samples, |sample| Some(sample.run.lagrangian.nodes));
            let arcs = spread(&samples, |sample| Some(100.0 * sample.run.lagrangian.root_arc_share?));
            let time = spread(&samples, |sample| Some(sample.run.cpu_seconds));
            let cells = [
                format!("{size} | {proved} ({their_runs})"),
                format!("{:.1} ({their_bound:.1}) | {:.1}", bound.mean, bound.least),
                format!("{:.1} ({their_tour:.1}) | {:.1}", tour.mean, tour.most),
                format!("{:.0} ({their_nodes:.0}) | {:.0} | {:.0}", nodes.mean, nodes.median, nodes.most),
                format!("{:.1} ({their_arcs:.1}) | {:.1}", arcs.mean, arcs.most),
                format!("{:.2} | {:.1}", time.median, time.most),
                format!("{:.0}", spread(&samples, |sample| Some(sample.run.peak_megabytes)).most),
            ];
            writeln!(text, "| {} |", cells.join(" | "))?;
        }
        text.push('\n');
    }
    Ok(text)
}

/// The table of 5.2.
pub fn constructions(runs: &mut Runs) -> Result<String> {
    let mut text = "### Which construction finds the better tours (5.2)\n\n".to_owned();
    text += &header(&["Family", "Greedy", "Through-tour", "Assignment"]);
    for (family, table, rows) in TABLES {
        let mut counts = [0.0; 3];
        for row in rows_up_to(rows, runs.max_size) {
            for sample in runs.samples(family, row.0, "")? {
                let by = |name: &str| sample.run.lagrangian.tours.get(name).copied().unwrap_or(0.0);
                let found = [by("forward_greedy") + by("backward_greedy"), by("through_tour"), by("assignment")];
                counts.iter_mut().zip(found).for_each(|(count, found)| *count += found);
            }
        }
        let published = match table {
            "5.1" => [" (68%)", " (27%)", " (5%)"],
            "5.3" => [" (52%)", " (35%)", " (13%)"],
            _ => [""; 3],
        };
        let cell = |k: usize| format!("{:.0}%{}", 100.0 * counts[k] / counts.iter().sum::<f64>(), published[k]);
        writeln!(text, "| `{family}` | {} |", [0, 1, 2].map(cell).join(" | "))?;
    }
    Ok(text + "\n")
}

/// What each option changes.
pub fn variants(runs: &mut Runs) -> Result<String> {
    let compared = COMPARED.map(|(family, size)| (family, size.min(runs.max_size)));
    let names = compared.map(|(family, size)| format!("`{family}`, n = {size}"));
    let mut text = "### The options\n\nMeans of root bound / root tour / nodes / CPU seconds.\n\n".to_owned();
    text += &header(&["Option", &names[0], &names[1], &names[2]]);
    for flags in VARIANTS {
        eprintln!("options: {flags}");
        text += &if flags.is_empty() { "| none |".into() } else { format!("| `{flags}` |") };
        for (family, size) in compared {
            let samples = runs.samples(family, size, flags)?;
            let (bound, tour) = (spread(&samples, Sample::root_bound), spread(&samples, Sample::root_tour));
            let nodes = mean(samples.iter().map(|sample| sample.run.lagrangian.nodes));
            let time = mean(samples.iter().map(|sample| sample.run.cpu_seconds));
            let open = samples.iter().filter(|sample| !sample.run.is_proved()).count();
            let note = if open > 0 { format!(", {open} unproved") } else { String::new() };
            write!(text, " {:.1} / {:.1} / {nodes:.0} / {time:.2}{note} |", bound.mean, tour.mean)?;
        }
        text.push('\n');
    }
    Ok(text + "\n")
}
