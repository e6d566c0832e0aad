//! Keeping a page's table of attributes true.

use std::fs;
use std::path::Path;

use manet_core::Parameters;

const START: &str = "<!-- attributes -->\n";
const END: &str = "<!-- /attributes -->";

/// Checks that `docs/PAGE` has the table of `C` between its `attributes` comments. With
/// `UPDATE_DOCS` set, as `make docs` does, it writes the table there instead.
///
/// # Panics
/// If the page lacks the comments, or its table is out of date.
pub fn check_attribute_table<C: Parameters>(page: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../docs")
        .join(page);
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("docs/{page}: {error}"));
    let (Some((before, _)), Some((_, after))) = (text.split_once(START), text.split_once(END))
    else {
        panic!("docs/{page} lacks {START} or {END}");
    };
    let current = [before, START, &C::markdown_table(), END, after].concat();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, current).unwrap_or_else(|error| panic!("docs/{page}: {error}"));
    } else {
        assert!(text == current, "docs/{page} is stale: run `make docs`");
    }
}
