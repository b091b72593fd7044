//! A sweep's rounds against n, on logarithmic axes.

use std::ops::RangeInclusive;

use anyhow::Result;
use plotters::prelude::*;

use super::power_law::PowerLaw;
use crate::VERSION;
use crate::report::words::number;

const SIZE: (u32, u32) = (800, 560);
const FONT: &str = "sans-serif";
/// Distinct for colour-blind readers too.
const COLOURS: [RGBColor; 4] =
    [RGBColor(213, 94, 0), RGBColor(0, 114, 178), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
const MOST_LABELS: usize = 16;

/// A name, and its (n, rounds).
type Series = (&'static str, Vec<(f64, f64)>);

pub fn svg(
    model: &str,
    sizes: RangeInclusive<usize>,
    series: &[Series; 4],
    law: Option<PowerLaw>,
) -> Result<String> {
    let mut svg = String::new();
    let highest = series.iter().flat_map(|(_, points)| points).map(|point| point.1).fold(10.0, f64::max);
    let (first, last) = (*sizes.start() as f64, *sizes.end() as f64);
    let labelled = sizes.clone().step_by(sizes.count().div_ceil(MOST_LABELS)).map(|n| n as f64).collect();
    let across = (first * 0.97..last * 1.03).log_scale().with_key_points(labelled);
    {
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(format!("Rounds of the model {model}"), (FONT, 22))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(96)
            .build_cartesian_2d(across, (1.0..highest * 8.0).log_scale())?;
        (chart.configure_mesh().light_line_style(TRANSPARENT).label_style((FONT, 16)))
            .x_desc("processes, n")
            .y_desc("rounds")
            .x_label_formatter(&|n| format!("{n:.0}"))
            .y_label_formatter(&|rounds| number(rounds.round() as u64))
            .draw()?;
        let key = |style: ShapeStyle| move |(x, y)| PathElement::new([(x, y), (x + 24, y)], style);
        for ((name, points), colour) in series.iter().zip(COLOURS) {
            let style = colour.filled().stroke_width(2);
            let line = LineSeries::new(points.iter().copied(), style).point_size(3);
            chart.draw_series(line)?.label(*name).legend(key(style));
        }
        if let Some(law) = law {
            let ends = [first, last].map(|n| (n, law.factor * n.powf(law.exponent)));
            let label = format!("fit to the worst: {:.1} n^{:.2}", law.factor, law.exponent);
            chart.draw_series(LineSeries::new(ends, BLACK))?.label(label).legend(key(BLACK.into()));
        }
        (chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft))
            .label_font((FONT, 16))
            .background_style(WHITE)
            .border_style(BLACK.mix(0.3))
            .draw()?;
        area.present()?;
    }
    Ok(svg.replacen("</svg>", &format!("<metadata>mc version {VERSION}</metadata>\n</svg>"), 1))
}
