//! The means that lack some of the planned runs.

use std::collections::BTreeMap;

use manet_traces::text::first_few;

use super::{Results, split_unit};

impl Results<'_> {
    /// Such as `Delay of AODV at nodes = 5 (n=3)`, for the main figures. Nothing, if all are whole.
    pub fn short_means(&self) -> Option<String> {
        let (study, figures) = (self.study, self.main_figures());
        let mut short = Vec::new();
        for (point, cells) in self.cells.iter().enumerate() {
            let place = self.at(point);
            for (protocol, cell) in cells.iter().enumerate() {
                let (label, made) = (&study.protocols[protocol].label, cell.runs.len());
                if made < self.planned(point) {
                    short.push(format!("{label}{place} (n={made})"));
                }
                let mut titles: BTreeMap<usize, Vec<String>> = BTreeMap::new();
                for figure in &figures {
                    let mean = self.mean(point, protocol, figure);
                    if let Some(mean) = mean.filter(|mean| mean.runs < made) {
                        let title = self.title(figure);
                        let (name, _) = split_unit(&title);
                        titles.entry(mean.runs).or_default().push(name.to_owned());
                    }
                }
                short.extend(titles.iter().map(|(runs, titles)| {
                    format!("{} of {label}{place} (n={runs})", titles.join(", "))
                }));
            }
        }
        first_few(short, "; ")
    }
}
