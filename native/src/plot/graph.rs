//! A panel of curves.

use super::figure::{Area, Drawn, Panel, ZOOM, axes, text};
use super::scale::Scale;
use plotters::prelude::*;

/// Colours that readers with any colour vision tell apart (Okabe & Ito).
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// For what is only background.
pub const GREY: RGBColor = RGBColor(190, 195, 203);

pub struct Curve {
    /// Empty for none in the legend.
    pub label: String,
    pub points: Vec<(f64, f64)>,
    pub colour: RGBColor,
    /// Dots instead of a line.
    pub dotted: bool,
}

impl Curve {
    pub fn new(
        label: impl Into<String>,
        colour: RGBColor,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { label: label.into(), points, colour, dotted: false }
    }
}

pub struct Graph {
    /// The names of x and y.
    pub names: [String; 2],
    /// Whether each is logarithmic; `None` leaves it to the data.
    pub log: [Option<bool>; 2],
    /// A logarithmic y axis reaches at most this far below its top.
    pub depth: f64,
    pub curves: Vec<Curve>,
    pub size: [u32; 2],
}

impl Graph {
    pub fn new(x: impl Into<String>, y: impl Into<String>, curves: Vec<Curve>) -> Self {
        Self { names: [x.into(), y.into()], log: [Some(false), None], depth: 0.0, curves, size: [540, 400] }
    }

    pub fn log(self, x: bool, y: Option<bool>) -> Self {
        Self { log: [Some(x), y], ..self }
    }

    fn points(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.curves.iter().flat_map(|curve| curve.points.iter().copied())
    }

    /// The place at the edge where the legend hides least of the curves.
    fn emptiest_place(&self, [x, y]: [Scale; 2]) -> SeriesLabelPosition {
        use SeriesLabelPosition::*;
        let labels = self.curves.iter().map(|curve| curve.label.chars().count()).filter(|&length| length > 0);
        // The legend's size, as a fraction of the axes'.
        let width = 0.13 + 0.018 * labels.clone().max().unwrap_or(0) as f64;
        let height = 0.06 + 0.06 * labels.count() as f64;
        let hidden = |(_, across, up): &(_, f64, f64)| {
            let (left, bottom) = (across * (1.0 - width), up * (1.0 - height));
            let segments = self.curves.iter().flat_map(|curve| curve.points.windows(2)).map(|ends| {
                let [(x0, y0), (x1, y1)] =
                    [ends[0], ends[1]].map(|end| (x.fraction(end.0), y.fraction(end.1)));
                let covered = [0.125, 0.375, 0.625, 0.875].into_iter().filter(|along| {
                    (left..left + width).contains(&(x0 + along * (x1 - x0)))
                        && (bottom..bottom + height).contains(&(y0 + along * (y1 - y0)))
                });
                covered.count() as f64 * ((x1 - x0).abs() + (y1 - y0).abs())
            });
            segments.sum::<f64>()
        };
        let places = [
            (UpperRight, 1.0, 1.0),
            (UpperLeft, 0.0, 1.0),
            (LowerLeft, 0.0, 0.0),
            (LowerRight, 1.0, 0.0),
            (MiddleRight, 1.0, 0.5),
            (MiddleLeft, 0.0, 0.5),
            (LowerMiddle, 0.5, 0.0),
            (UpperMiddle, 0.5, 1.0),
        ];
        places.into_iter().min_by(|a, b| hidden(a).total_cmp(&hidden(b))).map_or(UpperRight, |place| place.0)
    }
}

impl Panel for Graph {
    fn size(&self) -> [u32; 2] {
        self.size
    }

    fn draw(&self, area: &Area<'_>) -> Drawn {
        let x = Scale::covering(self.points().map(|point| point.0), self.log[0]);
        let mut y = Scale::covering(self.points().map(|point| point.1), self.log[1]);
        if y.log {
            y.low = y.low.max(y.high * self.depth);
        }
        let y = y.padded();
        let mut chart = axes(area, [x, y], [&self.names[0], &self.names[1]], true)?;
        for Curve { label, points, colour, dotted } in &self.curves {
            let (line, fill) = (colour.stroke_width(2 * ZOOM), colour.filled());
            let shown = |point: &(f64, f64)| y.fraction(point.1) >= 0.0;
            // Round dots make the joints, at which plotters' own thick lines grow spikes.
            let radius = if *dotted || points.len() == 1 { 5 * ZOOM / 2 } else { ZOOM - 1 };
            if !dotted {
                let segments = points.windows(2).filter(|ends| ends.iter().any(shown));
                chart.draw_series(segments.map(|ends| PathElement::new(ends, line)))?;
            }
            let dots = points.iter().copied().filter(shown).map(|point| Circle::new(point, radius, fill));
            let series = chart.draw_series(dots)?;
            if !label.is_empty() {
                let length = if *dotted { 4 } else { 18 } * ZOOM as i32;
                series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + length, y)], line));
            }
        }
        if self.curves.iter().any(|curve| !curve.label.is_empty()) {
            chart
                .configure_series_labels()
                .position(self.emptiest_place([x, y]))
                .legend_area_size(26 * ZOOM)
                .margin(8 * ZOOM)
                .label_font(text(15))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        Ok(())
    }
}
