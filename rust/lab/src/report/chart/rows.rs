//! A chart without a sweep: a named row for each protocol, and the figure along the bottom.

use super::{AXIS, Chart, DROP, Format, GRID, LINE_HEIGHT, MARGIN, ZERO, append, widest};
use crate::report::drawing::{Drawing, END, MIDDLE};
use crate::report::font::wrap;
use crate::report::scale::Scale;

/// The most of the width that the names may take.
const NAMES_SHARE: f64 = 0.4;
const ROW_GAP: f64 = 7.0;

impl Chart<'_> {
    pub(super) fn draw_rows(&self, drawing: &mut Drawing, format: &Format) {
        let room = NAMES_SHARE * drawing.width;
        let names = Vec::from_iter(self.curves.iter().map(|it| wrap(&self.label(it), room)));
        let height = |lines: &Vec<String>| lines.len() as f64 * LINE_HEIGHT + ROW_GAP;
        let top = drawing.height + 8.0;
        let bottom = top + names.iter().map(height).sum::<f64>();
        // With some to spare for a browser's wider font.
        let left = 1.05 * widest(names.iter().flatten()) + 10.0;
        let x = self.draw_value_axis(drawing, left, [top, bottom]);
        let mut above = top;
        for (curve, lines) in self.curves.iter().zip(&names) {
            let middle = above + height(lines) / 2.0;
            let first = middle + DROP - (lines.len() as f64 - 1.0) * LINE_HEIGHT / 2.0;
            for (line, row) in lines.iter().zip(0..) {
                drawing.text(
                    [left - 7.0, first + f64::from(row) * LINE_HEIGHT],
                    END,
                    line,
                );
            }
            drawing.rule(&[[left - 4.0, middle], [left, middle]], AXIS);
            for (_, estimate) in &curve.points {
                if let Some(ends) = estimate.interval() {
                    drawing.bar(ends.map(|end| [x.at(end), middle]), curve.style.colour());
                }
                self.draw_marker(drawing, curve, [x.at(estimate.mean), middle], estimate);
            }
            above += height(lines);
        }
        if !format.has_heading {
            let title = wrap(&self.y_title, 0.9 * (drawing.width - left));
            append(drawing, (left + drawing.width) / 2.0, MIDDLE, &title);
        }
    }

    fn draw_value_axis(&self, drawing: &mut Drawing, left: f64, [top, bottom]: [f64; 2]) -> Scale {
        let mut x = self.value_scale([0.0, 1.0]);
        let label = widest(x.ticks.iter().map(|(_, label)| label));
        // So that a marker at either end is clear of the axis, and a label of the edge.
        x.pixels = [left + 8.0, drawing.width - MARGIN - (label / 2.0).max(4.0)];
        let gap = (x.pixels[1] - x.pixels[0]) / (x.ticks.len() - 1).max(1) as f64;
        let stride = ((label + 8.0) / gap).ceil().max(1.0) as usize;
        let zero = x.ticks.iter().position(|(value, _)| *value == 0.0);
        let anchor = zero.unwrap_or(x.ticks.len() - 1);
        for (index, (value, label)) in x.ticks.iter().enumerate() {
            let (place, colour) = (x.at(*value), if *value == 0.0 { ZERO } else { GRID });
            drawing.rule(&[[place, top], [place, bottom]], colour);
            if index.abs_diff(anchor).is_multiple_of(stride) {
                drawing.rule(&[[place, bottom], [place, bottom + 4.0]], AXIS);
                drawing.text([place, bottom + 3.0 + LINE_HEIGHT], MIDDLE, label);
            }
        }
        let right = drawing.width - MARGIN;
        drawing.rule(&[[left, top], [left, bottom], [right, bottom]], AXIS);
        drawing.height = bottom + 6.0 + LINE_HEIGHT;
        x
    }
}
