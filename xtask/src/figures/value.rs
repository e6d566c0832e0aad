//! One number of a page: what it is, and how it is printed.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use manet_lab::statistics::Estimate;
use serde::Deserialize;

use super::page::Page;
use crate::measure::Measure;
use crate::number::{digits, signed_digits};

/// A figure, a row and a column each give some of these keys. `figures/README.md` explains them.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Value {
    pub title: String,
    /// Its file from the page's root, without the extension.
    pub study: Option<String>,
    #[serde(flatten)]
    pub measure: Measure,
    pub decimals: Option<usize>,
    /// Whether the interval is left out.
    pub bare: bool,
    /// Whether a study may lack the protocol.
    pub optional: bool,
}

impl Value {
    pub fn of_study(study: &str, measure: Measure) -> Self {
        Self {
            study: Some(study.to_owned()),
            measure,
            ..Self::default()
        }
    }

    /// With what it lacks taken from another.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            title: self.title.clone(),
            study: self.study.clone().or(other.study.clone()),
            measure: self.measure.or(&other.measure),
            decimals: self.decimals.or(other.decimals),
            bare: self.bare || other.bare,
            optional: self.optional || other.optional,
        }
    }

    pub fn study(&self) -> Result<&str> {
        self.study.as_deref().context("it needs a `study`")
    }

    /// Nothing, for a cell that stays empty.
    pub fn estimate(&self, page: &mut Page) -> Result<Option<Estimate>> {
        let evidence = page.evidence(self.study()?)?;
        let lacks = |label: &&str| evidence.study.protocol_labelled(label).is_err();
        if self.measure.is_trivial() || self.optional && self.measure.protocols().iter().any(lacks)
        {
            return Ok(None);
        }
        if let Some(key) = self.measure.open_key(evidence) {
            bail!("it needs a value of {key}, such as at.{key} = \"first\"");
        }
        self.measure.estimate(evidence).map(Some)
    }

    pub fn text(&self, page: &mut Page) -> Result<String> {
        let Some(estimate) = self.estimate(page)? else {
            return Ok(String::new());
        };
        let decimals = self.decimals.unwrap_or(1);
        let number = |value: f64, is_signed: bool| {
            let text = signed_digits(value, decimals);
            let is_gain = is_signed && self.measure.is_difference() && value > 0.0;
            match is_gain && text != digits(0.0, decimals) {
                true => format!("+{text}"),
                false => text,
            }
        };
        Ok(match self.bare {
            true => number(estimate.mean, true),
            false => number(estimate.mean, true) + &estimate.interval_text(number),
        })
    }
}

/// Puts each of `values` where the text has its name in braces.
pub fn fill_in(
    text: &str,
    values: &BTreeMap<String, Value>,
    shared: &Value,
    page: &mut Page,
) -> Result<String> {
    let mut filled = text.to_owned();
    for (name, value) in values {
        let gap = format!("{{{name}}}");
        ensure!(text.contains(&gap), "the text has no {gap}");
        filled = filled.replace(&gap, &value.or(shared).text(page).context(gap.clone())?);
    }
    ensure!(
        values.is_empty() || !filled.contains('{'),
        "a name in braces is not among the values"
    );
    Ok(filled)
}
