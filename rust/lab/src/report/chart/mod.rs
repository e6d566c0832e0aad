//! Lays out one figure: means with their intervals, for several protocols.

mod legend;
mod rows;

use super::counts::{self, Count};
use super::drawing::{Colour, Drawing, END, MIDDLE, Point};
use super::font::{self, wrap};
use super::pdf;
use super::scale::{Scale, extent};
use super::style::Style;
use crate::statistics::Estimate;

const LINE_HEIGHT: f64 = 14.0;
/// From the middle of a digit to its baseline.
const DROP: f64 = 4.3;
const MARGIN: f64 = 4.0;
/// Names along the horizontal axis are turned if each has less room.
const LEAST_NAME_ROOM: f64 = 44.0;
const TURNED_NAME_ROOM: f64 = 110.0;
const MARKERS_OVER_TIME: usize = 5;
const AXIS: Colour = "#333333";
const ZERO: Colour = "#777777";
const GRID: Colour = "#e4e4e4";

/// The size of a chart.
pub struct Format {
    /// In pixels.
    pub width: f64,
    /// Without the titles and the legend.
    pub plot_height: f64,
    /// On paper, a caption takes its place.
    pub has_heading: bool,
}

/// Narrow enough to be read on a telephone.
pub(super) const SCREEN: Format = Format {
    width: 400.0,
    plot_height: 200.0,
    has_heading: true,
};
/// 3.5 inches, as in IEEE's papers.
pub(super) const COLUMN: Format = Format {
    width: 3.5 * 72.0 / pdf::SCALE,
    plot_height: 180.0,
    has_heading: false,
};

/// One protocol's estimates.
pub struct Curve<'a> {
    label: &'a str,
    style: Style,
    points: Vec<(f64, Estimate)>,
    /// The places at which no run has the figure.
    gaps: Vec<f64>,
}

impl<'a> Curve<'a> {
    /// `index` picks its colour and marker. `figures` has each place at which it should have a value.
    pub fn new(index: usize, label: &'a str, mut figures: Vec<(f64, Option<Estimate>)>) -> Self {
        figures.sort_by(|a, b| a.0.total_cmp(&b.0));
        let points = figures
            .iter()
            .filter_map(|(at, each)| Some((*at, (*each)?)));
        let gaps = figures.iter().filter(|(_, each)| each.is_none());
        Self {
            label,
            style: Style(index),
            points: points.collect(),
            gaps: gaps.map(|(at, _)| *at).collect(),
        }
    }
}

/// What the horizontal axis shows.
pub enum XAxis {
    /// Swept numbers, rising.
    Numbers(Vec<f64>),
    /// Swept words, at 0, 1, 2 and so on.
    Names(Vec<String>),
    /// Time, where intervals are bands.
    Time,
    /// Nothing is swept. The chart is turned, so that each protocol's name can stand beside its value.
    Protocols,
}

impl XAxis {
    /// The axis for some swept values, and the place of each on it.
    pub fn of(values: &[String]) -> (Self, Vec<f64>) {
        let number = |value: &String| value.parse().ok().filter(|it: &f64| it.abs() < 1e15);
        match values.iter().map(number).collect::<Option<Vec<f64>>>() {
            Some(numbers) if numbers.iter().any(|number| *number != numbers[0]) => {
                let mut rising = numbers.clone();
                rising.sort_by(f64::total_cmp);
                (Self::Numbers(rising), numbers)
            }
            _ => {
                let places = (0..values.len()).map(|place| place as f64);
                (Self::Names(values.to_vec()), places.collect())
            }
        }
    }
}

/// A figure before it is laid out.
pub struct Chart<'a> {
    /// With its unit.
    pub y_title: String,
    /// Likewise.
    pub x_title: &'a str,
    /// The swept values that are on neither axis.
    pub place: &'a str,
    /// The horizontal axis.
    pub x_axis: &'a XAxis,
    /// In the order of the legend.
    pub curves: Vec<Curve<'a>>,
    /// Whether the values are differences, which are hollow if they are within the noise.
    pub differences: bool,
    /// What explains the counts of points that lack runs. Without it, a gap gets no count.
    pub count_note: Option<String>,
    /// Whether the figure is in %, up to 100.
    pub is_share: bool,
    /// What the scale of values must hold too, to be that of the charts beside it.
    pub shared_range: Option<[f64; 2]>,
}

/// A title, and after it the swept values that it is about.
pub(super) fn at(title: &str, place: &str) -> String {
    if place.is_empty() {
        title.to_owned()
    } else {
        format!("{title}; {place}")
    }
}

/// Writes lines below the drawing's end, which moves down.
fn append(drawing: &mut Drawing, x: f64, anchor: Option<&str>, lines: &[String]) {
    for line in lines {
        drawing.height += LINE_HEIGHT;
        drawing.text([x, drawing.height], anchor, line);
    }
}

fn ends_of(estimate: &Estimate) -> [f64; 2] {
    estimate.interval().unwrap_or([estimate.mean; 2])
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts
        .into_iter()
        .map(|text| font::width(text))
        .fold(0.0, f64::max)
}

impl Chart<'_> {
    pub(super) fn points(&self) -> impl Iterator<Item = &(f64, Estimate)> {
        self.curves.iter().flat_map(|curve| &curve.points)
    }

    /// A file that stands alone.
    pub fn svg(&self, format: &Format) -> String {
        let mut drawing = Drawing::default();
        drawing.width = format.width;
        let title = at(&self.y_title, self.place);
        let heading = if format.has_heading {
            &title
        } else {
            self.place
        };
        let heading = wrap(heading, 0.9 * format.width);
        append(&mut drawing, format.width / 2.0, MIDDLE, &heading);
        match self.x_axis {
            XAxis::Protocols => self.draw_rows(&mut drawing, format),
            _ => self.draw_curves(&mut drawing, format),
        }
        self.draw_notes(&mut drawing);
        drawing.height += MARGIN;
        drawing.into_svg(&title)
    }

    fn draw_curves(&self, drawing: &mut Drawing, format: &Format) {
        let top = drawing.height + 10.0;
        let y = self.value_scale([top + format.plot_height, top]);
        let sides = self.draw_y_axis(drawing, &y);
        let x = self.x_scale(sides);
        drawing.height = y.pixels[0];
        self.draw_x_axis(drawing, &x, sides);
        for index in 0..self.curves.len() {
            self.draw_curve(drawing, index, &x, &y);
        }
        self.draw_counts(drawing, &x, &y, sides);
        if self.curves.iter().any(|curve| !curve.label.is_empty()) {
            self.draw_legend(drawing);
        }
    }

    fn x_scale(&self, [left, right]: [f64; 2]) -> Scale {
        let within = |label: f64| {
            let inset = (font::width(&label.to_string()) / 2.0).max(16.0);
            [left + 16.0, right - inset]
        };
        match self.x_axis {
            XAxis::Names(names) => {
                let short = |name: &String| name.strip_prefix("ns3::").unwrap_or(name).to_owned();
                let ticks = (0..).map(f64::from).zip(names.iter().map(short));
                Scale::linear(
                    [-0.5, names.len() as f64 - 0.5],
                    [left, right],
                    ticks.collect(),
                )
            }
            XAxis::Numbers(values) => Scale::swept(values, within(values[values.len() - 1])),
            XAxis::Time | XAxis::Protocols => {
                Scale::round(extent(self.points().map(|(x, _)| *x)), within(0.0))
            }
        }
    }

    /// What its own values need of the scale.
    pub(super) fn value_range(&self) -> [f64; 2] {
        let ends = self.points().flat_map(|(_, estimate)| ends_of(estimate));
        // Only a share that is near its top is better seen without the zero.
        let [low, high] = extent(ends.chain((!self.is_share).then_some(0.0)));
        [low.min(99.0), high]
    }

    fn value_scale(&self, pixels: [f64; 2]) -> Scale {
        let ranges = [self.value_range()].into_iter().chain(self.shared_range);
        Scale::round(extent(ranges.flatten()), pixels)
    }

    /// Returns the left and the right edge of what remains for the curves.
    fn draw_y_axis(&self, drawing: &mut Drawing, y: &Scale) -> [f64; 2] {
        let [bottom, top] = y.pixels;
        let mut left = 0.0;
        for line in wrap(&self.y_title, bottom - top) {
            left += LINE_HEIGHT;
            drawing.turned_text([left - 1.0, (top + bottom) / 2.0], MIDDLE, &line);
        }
        left += widest(y.ticks.iter().map(|(_, label)| label)) + 13.0;
        let right = drawing.width - MARGIN;
        for (value, label) in &y.ticks {
            let (height, colour) = (y.at(*value), if *value == 0.0 { ZERO } else { GRID });
            drawing.rule(&[[left, height], [right, height]], colour);
            drawing.text([left - 5.0, height + DROP], END, label);
        }
        drawing.rule(&[[left, top], [left, bottom], [right, bottom]], AXIS);
        [left, right]
    }

    fn draw_x_axis(&self, drawing: &mut Drawing, x: &Scale, [left, right]: [f64; 2]) {
        let bottom = drawing.height;
        let room = match self.x_axis {
            XAxis::Names(names) => (right - left) / names.len() as f64 - MARGIN,
            _ => f64::MAX,
        };
        let is_turned = room < LEAST_NAME_ROOM.min(widest(x.ticks.iter().map(|(_, label)| label)));
        let mut end = bottom + MARGIN;
        for (value, label) in x
            .ticks
            .iter()
            .filter(|(_, label)| !label.is_empty() || x.ticks.len() > 1)
        {
            let place = x.at(*value);
            drawing.rule(&[[place, bottom], [place, bottom + 4.0]], AXIS);
            drawing.height = bottom + 3.0;
            if is_turned {
                let lines = wrap(
                    label,
                    if room < 2.0 * LINE_HEIGHT {
                        f64::MAX
                    } else {
                        TURNED_NAME_ROOM
                    },
                );
                for (line, row) in lines.iter().zip(0..) {
                    let shift = (f64::from(row) - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT;
                    drawing.turned_text([place + shift + DROP, bottom + 7.0], END, line);
                }
                drawing.height += 4.0 + widest(&lines);
            } else {
                append(drawing, place, MIDDLE, &wrap(label, room));
            }
            end = end.max(drawing.height);
        }
        drawing.height = end + 3.0;
        let title = format!(
            "{}{}",
            self.x_title,
            if x.logarithmic { " (log scale)" } else { "" }
        );
        append(
            drawing,
            (left + right) / 2.0,
            MIDDLE,
            &wrap(&title, 0.9 * (right - left)),
        );
    }

    /// Curves stand side by side, so that one interval does not hide another.
    fn shift(&self, index: usize, x: &Scale) -> f64 {
        let (count, length) = (self.curves.len(), x.pixels[1] - x.pixels[0]);
        let gap = match self.x_axis {
            XAxis::Time | XAxis::Protocols => 0.0,
            XAxis::Numbers(_) => (24.0 / count as f64).min(3.5),
            XAxis::Names(names) => 0.7 * length / (names.len() * count) as f64,
        };
        gap * (index as f64 - (count - 1) as f64 / 2.0)
    }

    fn is_band(&self, index: usize) -> bool {
        matches!(self.x_axis, XAxis::Time) && self.curves[index].points.len() > 1
    }

    /// The points of a curve that get a marker.
    fn marked(&self, index: usize) -> impl Iterator<Item = &(f64, Estimate)> {
        let points = &self.curves[index].points;
        let stride = match self.is_band(index) {
            true => points.len().div_ceil(MARKERS_OVER_TIME),
            false => 1,
        };
        let first = index * stride / self.curves.len();
        points.iter().skip(first).step_by(stride)
    }

    /// Those that get a count of 0.
    fn gaps<'a>(&self, curve: &'a Curve) -> impl Iterator<Item = &'a f64> {
        curve.gaps.iter().filter(|_| self.count_note.is_some())
    }

    fn draw_counts(&self, drawing: &mut Drawing, x: &Scale, y: &Scale, [left, right]: [f64; 2]) {
        let [bottom, top] = y.pixels;
        let (mut markers, mut short) = (Vec::new(), Vec::new());
        for (index, curve) in self.curves.iter().enumerate() {
            let points = (self.marked(index))
                .map(|(at, each)| (*at, y.at(each.mean), each.runs, each.planned));
            let gaps = self.gaps(curve).map(|at| (*at, bottom, 0, 1));
            for (at, height, runs, planned) in points.chain(gaps) {
                let across = |index: usize| x.at(at) + self.shift(index, x);
                let point = [across(index), height];
                markers.extend((runs > 0).then_some(point));
                short.extend((runs < planned).then(|| Count {
                    point,
                    sides: match self.x_axis {
                        XAxis::Numbers(_) => [0, self.curves.len() - 1].map(across),
                        _ => [point[0]; 2],
                    },
                    runs,
                    colour: curve.style.colour(),
                }));
            }
        }
        counts::draw(drawing, &short, &markers, [left, top, right, bottom]);
    }

    fn draw_curve(&self, drawing: &mut Drawing, index: usize, x: &Scale, y: &Scale) {
        let curve = &self.curves[index];
        let (style, shift) = (curve.style, self.shift(index, x));
        let place = |at: f64, value: f64| -> Point { [x.at(at) + shift, y.at(value)] };
        let line = |value: &dyn Fn(&Estimate) -> f64| -> Vec<Point> {
            let points = curve.points.iter();
            points.map(|(at, each)| place(*at, value(each))).collect()
        };
        let is_band = self.is_band(index);
        if is_band && curve.points.iter().any(|(_, each)| each.margin().is_some()) {
            let mut outline = line(&|each| ends_of(each)[0]);
            outline.extend(line(&|each| ends_of(each)[1]).iter().rev());
            drawing.band(&outline, style.colour());
        }
        if !matches!(self.x_axis, XAxis::Names(_)) && !curve.points.is_empty() {
            style.line(drawing, &line(&|each| each.mean));
        }
        for (at, estimate) in self.marked(index) {
            let point = place(*at, estimate.mean);
            if let Some(ends) = estimate.interval().filter(|_| !is_band) {
                drawing.bar(ends.map(|end| [point[0], y.at(end)]), style.colour());
            }
            self.draw_marker(drawing, curve, point, estimate);
        }
    }

    fn draw_marker(&self, drawing: &mut Drawing, curve: &Curve, point: Point, estimate: &Estimate) {
        // One run cannot tell a difference from noise either.
        let is_hollow =
            self.differences && (estimate.runs < 2 || estimate.within_noise() == Some(true));
        let count = counts::mark(estimate);
        let hint = format!("{}: {}{count}", curve.label, estimate.text());
        curve.style.marker(drawing, point, is_hollow, &hint);
    }
}
