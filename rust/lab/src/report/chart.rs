//! One figure as SVG that stands alone: means with their intervals, for several protocols.

use maud::{Markup, html};

use crate::stats::Estimate;

/// The class of every figure of ours.
pub const MARK: &str = "manet-lab-figure";
const WIDTH: f64 = 520.0;
const LEFT: f64 = 62.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 32.0;
const BOTTOM: f64 = 262.0;
const LEGEND_TOP: f64 = BOTTOM + 56.0;
const LINE_HEIGHT: f64 = 17.0;
/// A generous mean, for laying out text without a font.
const LETTER_WIDTH: f64 = 7.0;
/// Okabe and Ito's, which the colour-blind can tell apart, and two more. Shapes differ too.
const COLOURS: [&str; 9] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#882255",
    "#999933",
];
const SHAPES: [&str; 4] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
    "m-3 -3h6v6h-6z",
    "m0 -4.5l4 7.5h-8z",
    "m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z",
];
const DASHES: [&str; 4] = ["none", "6 3", "2 2", "8 3 2 3"];

pub struct Curve<'a> {
    pub label: &'a str,
    /// Picks the colour and shape, which a protocol keeps in all figures.
    pub style: usize,
    pub points: Vec<(f64, Estimate)>,
}

pub enum XAxis {
    /// Swept numbers.
    Numbers,
    /// Swept words, at 0, 1, 2 and so on.
    Names(Vec<String>),
    /// Time, where intervals are bands.
    Time,
}

pub struct Chart<'a> {
    pub title: String,
    pub x_title: &'a str,
    pub x_axis: &'a XAxis,
    pub curves: Vec<Curve<'a>>,
    /// Whether the values are differences, which are hollow if they are within the noise.
    pub differences: bool,
    /// The range that the figure can have.
    pub limits: [f64; 2],
}

struct Scale {
    range: [f64; 2],
    pixels: [f64; 2],
    logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// Widens a range to round numbers.
    fn round([low, high]: [f64; 2], pixels: [f64; 2]) -> Self {
        let high = if high - low > 1e-9 { high } else { low + 1.0 };
        let rough = (high - low) / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .iter()
            .map(|factor| factor * power)
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * power);
        let (first, last) = (
            (low / step + 1e-9).floor() as i64,
            (high / step - 1e-9).ceil() as i64,
        );
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let ticks = (first..=last)
            .map(|tick| tick as f64 * step)
            .map(|at| (at, format!("{at:.decimals$}")))
            .collect();
        Self {
            range: [first as f64 * step, last as f64 * step],
            pixels,
            logarithmic: false,
            ticks,
        }
    }

    /// Leaves out a value whose label would run into the one before.
    fn with_ticks_at(mut self, mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let mut free_from = f64::MIN;
        for value in values {
            let label = value.to_string();
            let half_width = (label.len() + 1) as f64 * LETTER_WIDTH / 2.0;
            if self.at(value) - half_width >= free_from {
                free_from = self.at(value) + half_width;
                self.ticks.push((value, label));
            }
        }
        self
    }

    fn at(&self, value: f64) -> f64 {
        let [value, low, high] = [
            value.clamp(self.range[0], self.range[1]),
            self.range[0],
            self.range[1],
        ]
        .map(|each| if self.logarithmic { each.ln() } else { each });
        tenths(self.pixels[0] + (value - low) / (high - low) * (self.pixels[1] - self.pixels[0]))
    }
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let [low, high] = values.fold([f64::MAX, f64::MIN], |[low, high], value| {
        [low.min(value), high.max(value)]
    });
    if low <= high { [low, high] } else { [0.0, 1.0] }
}

fn shortened(text: &str, pixels: f64) -> String {
    let room = (pixels / LETTER_WIDTH).max(2.0) as usize;
    if text.chars().count() <= room {
        return text.to_owned();
    }
    text.chars().take(room - 1).chain(['…']).collect()
}

impl Curve<'_> {
    fn colour(&self) -> &'static str {
        COLOURS[self.style % COLOURS.len()]
    }

    fn marker(&self, x: f64, y: f64, hollow: bool, hint: &str) -> Markup {
        html! {
            path d={"M" (x) " " (y) (SHAPES[self.style % SHAPES.len()])} stroke=(self.colour())
                fill=(if hollow { "white" } else { self.colour() }) { title { (hint) } }
        }
    }

    fn line(&self, points: &str) -> Markup {
        html! {
            polyline points=(points) fill="none" stroke=(self.colour()) stroke-width="1.6"
                stroke-dasharray=(DASHES[self.style % DASHES.len()]) {}
        }
    }
}

impl Chart<'_> {
    fn points(&self) -> impl Iterator<Item = &(f64, Estimate)> {
        self.curves.iter().flat_map(|curve| &curve.points)
    }

    fn x_scale(&self) -> Scale {
        let [low, high] = extent(self.points().map(|(x, _)| *x));
        let pixels = [LEFT + 18.0, RIGHT - 18.0];
        match self.x_axis {
            XAxis::Names(names) => {
                let room = (RIGHT - LEFT) / names.len() as f64;
                let ticks = names
                    .iter()
                    .zip(0..)
                    .map(|(name, at)| (f64::from(at), shortened(name, room)))
                    .collect();
                Scale {
                    range: [-0.5, names.len() as f64 - 0.5],
                    pixels: [LEFT, RIGHT],
                    logarithmic: false,
                    ticks,
                }
            }
            XAxis::Numbers if low < high => {
                let scale = Scale {
                    range: [low, high],
                    pixels,
                    logarithmic: low > 0.0 && high / low >= 50.0,
                    ticks: Vec::new(),
                };
                scale.with_ticks_at(self.points().map(|(x, _)| *x).collect())
            }
            XAxis::Numbers | XAxis::Time => Scale::round([low, high], pixels),
        }
    }

    fn y_scale(&self) -> Scale {
        let ends = self
            .points()
            .flat_map(|(_, estimate)| estimate.interval().unwrap_or([estimate.mean; 2]));
        // Only a share that is near its top is better seen without the zero.
        let zero = (self.limits[1] != 100.0).then_some(0.0);
        let [low, high] =
            extent(ends.chain(zero)).map(|end| end.clamp(self.limits[0], self.limits[1]));
        Scale::round([low.min(self.limits[1] - 1.0), high], [BOTTOM, TOP])
    }

    fn curve(&self, index: usize, x: &Scale, y: &Scale) -> Markup {
        let curve = &self.curves[index];
        // Side by side, so that one interval does not hide another.
        let gap = match self.x_axis {
            XAxis::Time => 0.0,
            XAxis::Numbers => (32.0 / self.curves.len() as f64).min(4.0),
            XAxis::Names(names) => 0.7 * (RIGHT - LEFT) / (names.len() * self.curves.len()) as f64,
        };
        let x_of = |at: f64| {
            tenths(x.at(at) + gap * (index as f64 - (self.curves.len() - 1) as f64 / 2.0))
        };
        let trace = |value: &dyn Fn(&Estimate) -> f64| -> Vec<String> {
            curve
                .points
                .iter()
                .map(|(at, estimate)| format!("{},{}", x_of(*at), y.at(value(estimate))))
                .collect()
        };
        let edge = |end: usize| {
            trace(&|estimate| estimate.interval().map_or(estimate.mean, |ends| ends[end]))
        };
        let is_band = matches!(self.x_axis, XAxis::Time) && curve.points.len() > 1;
        html! {
            @if is_band && curve.points.iter().any(|(_, estimate)| estimate.margin.is_some()) {
                @let outline: Vec<_> = edge(0).into_iter().chain(edge(1).into_iter().rev()).collect();
                polygon.interval points=(outline.join(" ")) fill=(curve.colour()) fill-opacity="0.12" {}
            }
            @if !matches!(self.x_axis, XAxis::Names(_)) { (curve.line(&trace(&|estimate| estimate.mean).join(" "))) }
            @for (at, estimate) in curve.points.iter().filter(|_| !is_band) {
                @if let Some([low, high]) = estimate.interval() {
                    path.interval stroke=(curve.colour()) fill="none"
                        d={"M" (x_of(*at)) " " (y.at(low)) "m-3 0h6m-3 0V" (y.at(high)) "m-3 0h6"} {}
                }
                @let hollow = self.differences && estimate.within_noise() == Some(true);
                (curve.marker(x_of(*at), y.at(estimate.mean), hollow, &format!("{}: {}", curve.label, estimate.text())))
            }
        }
    }

    /// The legend, and the height of the whole figure.
    fn legend(&self) -> (Markup, f64) {
        let (mut x, mut y) = (LEFT, LEGEND_TOP);
        let mut entries = Vec::new();
        for curve in &self.curves {
            let label = shortened(curve.label, RIGHT - LEFT - 30.0);
            let width = 44.0 + LETTER_WIDTH * label.chars().count() as f64;
            if x > LEFT && x + width > WIDTH {
                (x, y) = (LEFT, y + LINE_HEIGHT);
            }
            entries.push(html! {
                (curve.line(&format!("{x},{y} {},{y}", x + 24.0)))
                @if !matches!(self.x_axis, XAxis::Time) { (curve.marker(x + 12.0, y, false, curve.label)) }
                text x=(x + 29.0) y=(y + 4.0) { (label) }
            });
            x += width;
        }
        if self.differences && self.points().any(|(_, estimate)| estimate.margin.is_some()) {
            y += LINE_HEIGHT;
            entries.push(
                html! { text x=(LEFT) y=(y + 4.0) fill="#555" { "Hollow: within the noise" } },
            );
        }
        (html! { @for entry in entries { (entry) } }, y + 14.0)
    }

    pub fn svg(&self) -> Markup {
        let (x, y) = (self.x_scale(), self.y_scale());
        let (legend, height) = self.legend();
        html! {
            svg xmlns="http://www.w3.org/2000/svg" class=(MARK) role="img" width=(WIDTH) height=(height)
                viewBox={"0 0 " (WIDTH) " " (height)} font-family="Helvetica, Arial, sans-serif" font-size="12" {
                title { (self.title) }
                rect width=(WIDTH) height=(height) fill="white" {}
                text x=(LEFT) y="18" font-weight="bold" { (shortened(&self.title, WIDTH - LEFT)) }
                @for (at, text) in &y.ticks {
                    path d={"M" (LEFT) " " (y.at(*at)) "H" (RIGHT)} stroke=(if *at == 0.0 { "#777" } else { "#e4e4e4" }) {}
                    text x=(LEFT - 6.0) y=(y.at(*at) + 4.0) text-anchor="end" { (text) }
                }
                @for (at, text) in &x.ticks {
                    path d={"M" (x.at(*at)) " " (BOTTOM) "v4"} stroke="#333" {}
                    text x=(x.at(*at)) y=(BOTTOM + 17.0) text-anchor="middle" { (text) }
                }
                path d={"M" (LEFT) " " (TOP) "V" (BOTTOM) "H" (RIGHT)} stroke="#333" fill="none" {}
                text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM + 35.0) text-anchor="middle" {
                    (self.x_title) @if x.logarithmic { " (log scale)" }
                }
                @for index in 0..self.curves.len() { (self.curve(index, &x, &y)) }
                (legend)
            }
        }
    }
}
