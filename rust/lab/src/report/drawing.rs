//! Lines, areas and text as SVG that stands alone. y grows downwards.

use maud::{Markup, PreEscaped, html};

use super::font;

/// In every figure and table of ours, to say where it came from.
pub const MARK: &str = "manet-lab-figure";

pub type Point = [f64; 2];
pub type Colour = &'static str;

pub const WHITE: Colour = "white";
/// Values of `text-anchor`. Without one, a text starts at its point.
pub const MIDDLE: Option<&str> = Some("middle");
pub const END: Option<&str> = Some("end");

#[derive(Default)]
pub struct Drawing {
    pub width: f64,
    pub height: f64,
    elements: String,
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

fn list(points: &[Point]) -> String {
    let pairs = points
        .iter()
        .map(|[x, y]| format!("{},{}", tenths(*x), tenths(*y)));
    pairs.collect::<Vec<_>>().join(" ")
}

impl Drawing {
    fn add(&mut self, element: Markup) {
        self.elements += &element.0;
    }

    /// An axis, a tick or a line of the grid.
    pub fn rule(&mut self, points: &[Point], colour: Colour) {
        self.add(html! { polyline points=(list(points)) fill="none" stroke=(colour) {} });
    }

    /// One interval, upright or level.
    pub fn bar(&mut self, [low, high]: [Point; 2], colour: Colour) {
        let [dx, dy] = if low[0] == high[0] {
            [2.5, 0.0]
        } else {
            [0.0, 2.5]
        };
        let side = |[x, y]: Point, sign: f64| [x + sign * dx, y + sign * dy];
        let foot = [side(low, -1.0), side(low, 1.0), low];
        let head = [high, side(high, -1.0), side(high, 1.0)];
        let points = list(&[foot, head].concat());
        self.add(html! { polyline.interval points=(points) fill="none" stroke=(colour) {} });
    }

    /// The intervals along a curve.
    pub fn band(&mut self, outline: &[Point], colour: Colour) {
        let points = list(outline);
        self.add(html! { polygon.interval points=(points) fill=(colour) fill-opacity="0.12" {} });
    }

    pub fn curve(&mut self, points: &[Point], colour: Colour, dashes: Option<&str>) {
        self.add(html! {
            polyline points=(list(points)) fill="none" stroke=(colour) stroke-width="1.6"
                stroke-dasharray=[dashes] {}
        });
    }

    /// A browser shows the hint under the pointer.
    pub fn marker(&mut self, outline: &[Point], colour: Colour, fill: Colour, hint: &str) {
        let points = list(outline);
        self.add(
            html! { polygon points=(points) stroke=(colour) fill=(fill) { title { (hint) } } },
        );
    }

    pub fn text(&mut self, at: Point, anchor: Option<&str>, text: &str) {
        let [x, y] = at.map(tenths);
        self.add(html! { text x=(x) y=(y) text-anchor=[anchor] { (text) } });
    }

    /// It reads from the bottom up.
    pub fn turned_text(&mut self, at: Point, anchor: Option<&str>, text: &str) {
        let [x, y] = at.map(tenths);
        let turn = format!("rotate(-90 {x} {y})");
        self.add(html! { text x=(x) y=(y) transform=(turn) text-anchor=[anchor] { (text) } });
    }

    pub fn coloured_text(&mut self, at: Point, colour: Colour, text: &str) {
        let [x, y] = at.map(tenths);
        self.add(html! { text x=(x) y=(y) fill=(colour) { (text) } });
    }

    pub fn into_svg(self, title: &str) -> String {
        let (width, height) = (self.width, self.height.ceil());
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" class=(MARK) role="img" width=(width) height=(height)
                viewBox={"0 0 " (width) " " (height)} font-family="Helvetica, Arial, 'DejaVu Sans Condensed', sans-serif" font-size=(font::SIZE) {
                title { (title) }
                rect width=(width) height=(height) fill=(WHITE) {}
                (PreEscaped(self.elements))
            }
        };
        svg.0
    }
}
