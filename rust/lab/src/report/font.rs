//! The font of the PDFs, which also tells how wide a text is.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

/// The size of all text, in a drawing's units.
pub const SIZE: f64 = 12.0;
pub const NAME: &str = "DejaVuSansCondensed";

pub static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(bytes(), 0).expect("the font is valid"));

pub fn bytes() -> &'static [u8] {
    dejavu::sans_condensed::regular()
}

/// An empty box, for a letter that the font lacks.
pub fn glyph(letter: char) -> GlyphId {
    FACE.glyph_index(letter).unwrap_or_default()
}

/// As a share of the font's size.
pub fn advance(glyph: GlyphId) -> f64 {
    f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / f64::from(FACE.units_per_em())
}

/// Room for a text. A browser draws a letter that we lack from another font, as a square at most.
pub fn width(text: &str) -> f64 {
    let advances = text
        .chars()
        .map(|letter| FACE.glyph_index(letter).map_or(1.0, advance));
    SIZE * advances.sum::<f64>()
}

/// Breaks between words, or else between the parts of a name, or else anywhere.
pub fn wrap(text: &str, room: f64) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let starts = rest.char_indices().skip(1).map(|(at, _)| at);
        let fitting: Vec<_> = starts
            .chain([rest.len()])
            .take_while(|end| width(&rest[..*end]) <= room)
            .collect();
        let is_word = |end: &&usize| **end == rest.len() || rest[**end..].starts_with(' ');
        let is_part = |end: &&usize| {
            let (before, after) = rest.split_at(**end);
            before.ends_with(['_', ',', '/', '-', '=', '['])
                || before.ends_with(char::is_lowercase) && after.starts_with(char::is_uppercase)
        };
        let end = fitting
            .iter()
            .rfind(is_word)
            .or(fitting.iter().rfind(is_part))
            .or(fitting.last());
        let (line, later) = rest.split_at(end.copied().unwrap_or(rest.len()));
        lines.push(line.to_owned());
        rest = later.trim_start();
    }
    lines
}
