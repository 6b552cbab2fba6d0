//! `tdtsp-bench proofs-plot`: instances proved against time, with a panel for each peer's instances.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::exact_peers::Row;

const PANEL: (u32, u32) = (400, 360);
const OURS: RGBColor = RGBColor(0, 114, 178);
const THEIRS: RGBColor = RGBColor(213, 94, 0);
/// Where the axis of time begins.
const FIRST_SECONDS: f64 = 0.001;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files that `exact-peers --csv` wrote. An instance's last row counts
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The SVG file
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<bool> {
    let mut peers: BTreeMap<String, BTreeMap<String, Row>> = BTreeMap::new();
    for file in &arguments.files {
        let rows =
            csv::Reader::from_path(file).and_then(|rows| rows.into_deserialize().collect::<Result<Vec<Row>, _>>());
        for row in rows.with_context(|| file.display().to_string())? {
            peers.entry(row.peer.clone()).or_default().insert(row.instance.clone(), row);
        }
    }
    ensure!(!peers.is_empty(), "the files have no rows");
    let area = SVGBackend::new(&arguments.output, (PANEL.0 * peers.len() as u32, PANEL.1)).into_drawing_area();
    area.fill(&WHITE)?;
    for (area, (peer, rows)) in area.split_evenly((1, peers.len())).iter().zip(&peers) {
        panel(area, peer, &rows.values().collect::<Vec<_>>())?;
    }
    area.present().with_context(|| arguments.output.display().to_string())?;
    Ok(true)
}

fn panel(area: &DrawingArea<SVGBackend<'_>, Shift>, peer: &str, rows: &[&Row]) -> Result<()> {
    // Past the shortest limit, some instances were not tried.
    let limit = f64::from(rows.iter().map(|row| row.time_limit).min().unwrap_or(1).max(1));
    let (title, font) = (format!("{peer}: {} instances, {limit} s", rows.len()), ("sans-serif", 16));
    let mut chart = ChartBuilder::on(area);
    chart.caption(title, ("sans-serif", 19)).margin(14).x_label_area_size(44).y_label_area_size(50);
    // The legend lies above the lines.
    let top = rows.len() + rows.len() / 4 + 1;
    let mut chart = chart.build_cartesian_2d((FIRST_SECONDS..limit).log_scale(), 0..top)?;
    let label = |seconds: &f64| ((seconds * 1e3).round() / 1e3).to_string();
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(font)
        .x_labels(7)
        .x_label_formatter(&label);
    mesh.x_desc("Seconds").y_desc("Instances proved").draw()?;
    let ours = steps(rows.iter().filter_map(|row| row.our_proof()).collect(), limit);
    let theirs = steps(rows.iter().filter_map(|row| row.peer_proof()).collect(), limit);
    for (name, points, colour) in [("tdtsp", ours, OURS), (peer, theirs, THEIRS)] {
        let stroke = colour.stroke_width(2);
        let drawn = chart.draw_series(LineSeries::new(points, stroke))?;
        drawn.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], stroke));
    }
    let mut legend = chart.configure_series_labels();
    Ok(legend.position(SeriesLabelPosition::UpperLeft).label_font(font).background_style(WHITE.mix(0.6)).draw()?)
}

/// The corners of the line that counts the proofs up to each time.
fn steps(mut proofs: Vec<f64>, limit: f64) -> Vec<(f64, usize)> {
    proofs.retain(|&seconds| seconds <= limit);
    proofs.sort_by(f64::total_cmp);
    let mut corners = vec![(FIRST_SECONDS, 0)];
    for (count, seconds) in proofs.iter().map(|seconds| seconds.max(FIRST_SECONDS)).enumerate() {
        corners.extend([(seconds, count), (seconds, count + 1)]);
    }
    corners.push((limit, proofs.len()));
    corners
}
