//! Tables and prose within a number of columns.

use console::measure_text_width as width;

const GAP: usize = 2;
/// What the later lines of a paragraph or of a label begin with.
const INDENT: &str = "  ";

/// The first line of a text that fits, broken between words if it can be, and what remains.
fn split_line(text: &str, room: usize) -> (&str, &str) {
    let (mut used, mut space) = (0, None);
    for (at, letter) in text.char_indices() {
        if letter == ' ' && !text[..at].trim().is_empty() {
            space = Some(at);
        }
        used += width(letter.encode_utf8(&mut [0; 4]));
        if used > room && at > 0 {
            let (line, rest) = text.split_at(space.unwrap_or(at));
            return (line, rest.trim_start());
        }
    }
    (text, "")
}

fn wrap(text: &str, room: usize, indent: &str) -> Vec<String> {
    let (first, mut rest) = split_line(text, room);
    let mut lines = vec![first.to_owned()];
    while !rest.is_empty() {
        let line;
        (line, rest) = split_line(rest, room.saturating_sub(indent.len()));
        lines.push(format!("{indent}{line}"));
    }
    lines
}

pub fn paragraph(text: &str, room: usize) -> String {
    let lines = text.lines().flat_map(|line| wrap(line, room, INDENT));
    lines.map(|line| line + "\n").collect()
}

/// An empty row begins a table, and a row of one cell is prose. A table that is wider than `room`
/// comes in several blocks of columns, and a cell that is still too wide takes several lines.
pub fn aligned(rows: &[Vec<String>], room: usize) -> String {
    let natural = |column: usize| {
        let cells = rows.iter().filter(|row| row.len() > 1);
        cells.map(|row| width(&row[column])).max().unwrap_or(0)
    };
    let label = natural(0).min(2 * room / 5);
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let (mut blocks, mut used) = (vec![Vec::new()], label);
    for column in 1..count {
        let own = natural(column).min(room - label - GAP);
        if used + GAP + own > room {
            blocks.push(Vec::new());
            used = label;
        }
        blocks.last_mut().expect("there is one").push((column, own));
        used += GAP + own;
    }
    let mut text = String::new();
    for table in rows.chunk_by(|_, next| !next.is_empty()) {
        for (columns, row) in (blocks.iter()).flat_map(|it| std::iter::repeat(it).zip(table)) {
            text += &match &row[..] {
                [] => "\n".to_owned(),
                [prose] => paragraph(prose, room),
                _ => lines_of(row, label, columns),
            };
        }
    }
    text
}

/// `columns` has the index and the width of each cell that is shown.
fn lines_of(row: &[String], label: usize, columns: &[(usize, usize)]) -> String {
    let labels = wrap(&row[0], label, INDENT);
    let cells = Vec::from_iter(columns.iter().map(|(at, room)| wrap(&row[*at], *room, "")));
    let height = cells.iter().map(Vec::len).fold(labels.len(), usize::max);
    let padding = |text: &str, room: usize| " ".repeat(room.saturating_sub(width(text)));
    let line = |index: usize| {
        let part = |lines: &[String]| lines.get(index).cloned().unwrap_or_default();
        let mut line = part(&labels) + &padding(&part(&labels), label);
        for (lines, (_, room)) in cells.iter().zip(columns) {
            line += &(padding(&part(lines), GAP + room) + &part(lines));
        }
        line.trim_end().to_owned() + "\n"
    };
    (0..height).map(line).collect()
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_table_that_is_too_wide_comes_in_blocks() {
        let row = |cells: &str| cells.split_whitespace().map(str::to_owned).collect();
        let rows = ["", "at x y z", "A 10 20 30"].map(row);
        assert_eq!(aligned(&rows, 14), "\nat   x   y   z\nA   10  20  30\n");
        assert_eq!(
            aligned(&rows, 13),
            "\nat   x   y\nA   10  20\n\nat   z\nA   30\n"
        );
    }

    #[test]
    fn any_table_keeps_within_its_room_and_loses_no_digit() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..300 {
            let (room, columns) = (random.random_range(20..=100), random.random_range(1..8));
            let mut cell = |letters: &[char]| {
                let longest = *[5, 25, 300].choose(&mut random).unwrap();
                let length = random.random_range(0..longest);
                String::from_iter((0..length).map(|_| letters.choose(&mut random).unwrap()))
            };
            let mut rows = vec![Vec::new(), vec![cell(&['a', ' '])]];
            for _ in 0..3 {
                let mut row = vec![cell(&['a', '中', 'é', ' '])];
                row.extend((0..columns).map(|_| cell(&['7', '7', '7', '中', ' '])));
                rows.push(row);
            }
            let text = aligned(&rows, room);
            assert!(
                text.lines().all(|line| width(line) <= room),
                "{room}:\n{text}"
            );
            let given = rows.concat().concat();
            assert_eq!(text.matches('7').count(), given.matches('7').count());
        }
        assert_eq!(width("中"), 2);
    }
}
