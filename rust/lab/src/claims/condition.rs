//! Settings that a verdict may depend on, such as the radio's. They are swept, but not averaged over.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::study::Study;

/// An end of a swept list. Claims name ends, so that they fit a study's full and reduced settings.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum End {
    First,
    Last,
}

impl End {
    pub fn of(self, values: &[String]) -> &str {
        match self {
            Self::First => &values[0],
            Self::Last => &values[values.len() - 1],
        }
    }
}

/// One end of each of some swept lists.
#[derive(Clone, Default)]
pub struct Condition {
    pub ends: BTreeMap<String, End>,
    /// Such as `rts true`, for each key.
    pub words: Vec<String>,
}

impl Condition {
    /// Every combination of the ends of `keys`. The first has the first value of each.
    pub fn all(study: &Study, keys: &[String]) -> Result<Vec<Self>> {
        let mut conditions = vec![Self::default()];
        for key in keys {
            let axis = study.sweep.iter().find(|axis| axis.key == *key);
            let values = &axis
                .with_context(|| format!("the condition {key} is not swept"))?
                .value;
            let ends = &[End::First, End::Last][..values.len().min(2)];
            let with = |condition: &Self, end: End| {
                let mut condition = condition.clone();
                condition.ends.insert(key.clone(), end);
                condition.words.push(format!("{key} {}", end.of(values)));
                condition
            };
            conditions = (conditions.iter())
                .flat_map(|condition| ends.iter().map(|end| with(condition, *end)))
                .collect();
        }
        Ok(conditions)
    }
}
