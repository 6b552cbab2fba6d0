//! Points and lines on two axes, as SVG.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

/// Colours that stay apart for the colour-blind.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(90, 90, 90)];

pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    pub is_line: bool,
}

impl Series {
    pub fn dots(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { name: name.into(), points: points.into_iter().collect(), is_line: false }
    }

    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { is_line: true, ..Self::dots(name, points) }
    }
}

pub struct Plot<'a> {
    pub title: &'a str,
    pub x: &'a str,
    pub y: &'a str,
    pub legend: SeriesLabelPosition,
    /// At most four.
    pub series: Vec<Series>,
}

impl Plot<'_> {
    pub fn save(self, path: &Path) -> Result<()> {
        let range = |coordinate: fn(&(f64, f64)) -> f64| {
            let values = || self.series.iter().flat_map(|series| &series.points).map(coordinate);
            let (least, most) = (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0));
            let margin = if most > least { 0.04 * (most - least) } else { 1.0 };
            least - margin..most + margin
        };
        let area = SVGBackend::new(path, (720, 420)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area);
        chart.caption(self.title, ("sans-serif", 20)).margin(14).x_label_area_size(44).y_label_area_size(60);
        let mut chart = chart.build_cartesian_2d(range(|point| point.0), range(|point| point.1))?;
        let (label, font) = (|value: &f64| ((value * 100.0).round() / 100.0 + 0.0).to_string(), ("sans-serif", 16));
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style(font).x_desc(self.x).y_desc(self.y);
        mesh.x_label_formatter(&label).y_label_formatter(&label).draw()?;
        for (Series { name, points, is_line }, colour) in self.series.into_iter().zip(COLOURS) {
            if is_line {
                let stroke = colour.stroke_width(2);
                let drawn = chart.draw_series(LineSeries::new(points, stroke))?;
                drawn.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], stroke));
            } else {
                let fill = colour.mix(0.6).filled();
                let drawn = chart.draw_series(points.into_iter().map(|point| Circle::new(point, 3, fill)))?;
                drawn.label(name).legend(move |(x, y)| Circle::new((x + 9, y), 3, fill));
            }
        }
        let mut legend = chart.configure_series_labels();
        legend.position(self.legend).label_font(font).background_style(WHITE.mix(0.85)).draw()?;
        Ok(area.present()?)
    }
}
