//! What names a chart's curves, and explains its marks.

use super::{Chart, Curve, DROP, LINE_HEIGHT, MARGIN, XAxis, append, widest};
use crate::report::counts;
use crate::report::drawing::{Drawing, MIDDLE};
use crate::report::font::wrap;

const LEGEND_LINE: f64 = 34.0;

impl Chart<'_> {
    fn mark(&self, curve: &Curve) -> String {
        let runs = curve.points.iter().map(|(_, it)| (it.runs, it.planned));
        counts::range_mark(runs.chain(self.gaps(curve).map(|_| (0, 1))))
    }

    /// With its count, if it lacks runs.
    pub(super) fn label(&self, curve: &Curve) -> String {
        curve.label.to_owned() + &self.mark(curve)
    }

    /// In columns, as many as the longest label leaves room for.
    pub(super) fn draw_legend(&self, drawing: &mut Drawing) {
        let room = drawing.width - 2.0 * MARGIN;
        let labels: Vec<_> = self
            .curves
            .iter()
            .map(|curve| wrap(&self.label(curve), 0.9 * room - LEGEND_LINE))
            .collect();
        // With some to spare for a browser's wider font.
        let width = LEGEND_LINE + 14.0 + 1.05 * widest(labels.iter().flatten());
        let columns = ((room / width) as usize).clamp(1, labels.len());
        let left = (drawing.width - columns as f64 * width).max(0.0) / 2.0 + MARGIN;
        drawing.height += MARGIN;
        for (curves, labels) in self.curves.chunks(columns).zip(labels.chunks(columns)) {
            let (top, mut end) = (drawing.height + 1.0, drawing.height);
            for (column, (curve, lines)) in curves.iter().zip(labels).enumerate() {
                let [x, y] = [left + column as f64 * width, top + LINE_HEIGHT - DROP];
                if !matches!(self.x_axis, XAxis::Names(_)) {
                    curve.style.line(drawing, &[[x, y], [x + LEGEND_LINE, y]]);
                }
                let middle = [x + LEGEND_LINE / 2.0, y];
                curve.style.marker(drawing, middle, false, curve.label);
                drawing.height = top;
                append(drawing, x + LEGEND_LINE + MARGIN, None, lines);
                end = end.max(drawing.height);
            }
            drawing.height = end;
        }
    }

    /// What a hollow marker and a count mean.
    pub(super) fn draw_notes(&self, drawing: &mut Drawing) {
        let has_intervals = self
            .points()
            .any(|(_, estimate)| estimate.margin().is_some());
        let is_short = self.curves.iter().any(|curve| !self.mark(curve).is_empty());
        let is_corrected = self.points().any(|(_, estimate)| estimate.is_corrected);
        let by = if is_corrected { ", by Holm's test" } else { "" };
        let notes = [
            (self.differences && has_intervals).then(|| format!("Hollow: within the noise{by}")),
            self.count_note.clone().filter(|_| is_short),
        ];
        for note in notes.into_iter().flatten() {
            drawing.height += 1.0;
            append(drawing, drawing.width / 2.0, MIDDLE, &[note]);
        }
    }
}
