//! What `make compare` shows: its build, with stand-ins, and its table.

use std::process::Command;

use crate::support::*;

/// It goes on until the terminal has shown its last step.
const BUILD: &str = "seq 100; echo '[7/9] Linking'; echo a warning >&2
    while [ -e shown ] && ! grep -q 'step 7 of 9' shown; do sleep 0.1; done; exit $1";

fn build(dir: &TestDir, status: i32, is_on_a_terminal: bool) -> String {
    dir.write_script("build", BUILD);
    let line = format!("\"$QUIETLY\" Building ./build {status}");
    let mut command = Command::new(if is_on_a_terminal { "script" } else { "sh" });
    match is_on_a_terminal {
        true => command.args([
            "--quiet",
            "--return",
            "--flush",
            "--command",
            &line,
            "shown",
        ]),
        false => command.args(["-c", &line]),
    };
    command
        .env("QUIETLY", project().join("tools/quietly"))
        .env("TERM", "xterm");
    output_of(command.current_dir(dir.path("")), status)
}

#[test]
fn a_build_takes_one_line_and_shows_everything_if_it_fails() {
    let dir = TestDir::new();
    assert_eq!(build(&dir, 0, false), "Building...\n");
    let whole =
        String::from_iter((1..=100).map(|line| format!("{line}\n"))) + "[7/9] Linking\na warning\n";
    assert_has(&build(&dir, 3, false), &whole);

    let shown = build(&dir, 0, true);
    assert_has(&shown, "Building: step 7 of 9, 0:");
    assert!(
        !shown.contains('\n') && shown.ends_with("\r\x1b[K"),
        "{shown:?}"
    );
    assert_has(
        &build(&TestDir::new(), 3, true).replace("\r\n", "\n"),
        &whole,
    );
}

#[test]
fn the_study_has_its_nine_protocols_in_a_table_of_four_figures() {
    let study = std::fs::read_to_string(project().join("studies/compare.toml")).unwrap();
    let dir = TestDir::new();
    let smaller = "[reduced]\nruns = 1\nsettings = { nodes = 5, width = 400, start = 3, stop = 9 }";
    dir.write("s.toml", format!("{study}\n{smaller}"));
    let said = dir.lab("run s.toml --reduced", 0);
    let lines = said
        .lines()
        .skip_while(|line| !line.contains("Delivery, %"));
    let table = Vec::from_iter(lines.take_while(|line| !line.starts_with("Minus")));
    assert_has(
        table[0],
        "Delivery, %  Delay, ms  Control packets  Control kB",
    );
    assert_eq!(table.len(), 1 + 9);
    for label in ["Augur", "Oracle"] {
        assert!(table.iter().any(|row| row.starts_with(label)));
    }
}
