//! The replay in a browser.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::released::dir_with_data;
use crate::support::*;

const STATUS: &str = "one('#status').textContent";
const NOTICE: &str = "one('#notice').textContent";
const LINKS: &str = "one('#links').getAttribute('d').split('M').length - 1";
const PROTOCOL: &str = "one('#protocol').selectedOptions[0].text";
const PLACES: &str = "all('#nodes circle').map((each) => [each.cx, each.cy].map((at) => Math.round(at.baseVal.value)))";
const CSR: &str = "[[protocol]]\nname = 'csr'\nlabel = 'Clusters'\nDensityLow = 1\nDensityHigh = 1\nMinHeads = 1\n";

/// A single run, in which the van leaves the post's range at 5 s, and the relay's at 25 s.
fn van(protocols: &str) -> (TestDir, Browser) {
    let dir = TestDir::new();
    dir.write(
        "m.csv",
        "node,time,x,y\npost,0,0,0\nrelay<b>,0,200,0\nvan,0,200,10\nvan,40,600,10",
    );
    dir.write(
        "f.csv",
        "src,dst,start,stop,pps,size\npost,van,1,35,2,64\nvan,relay<b>,1.2,35,2,64",
    );
    let settings = "[settings]\nmovementFile = 'm.csv'\nflowFile = 'f.csv'";
    dir.run(format!("runs = 1\n{settings}\n{protocols}"), 0);
    let browser = Browser::open(&dir.path("results/s/replay.html"));
    (dir, browser)
}

fn go_to(browser: &Browser, hash: &str) {
    let page = browser.value("location.href.split('#')[0]");
    browser.visit(&format!("{}#{hash}", page.as_str().unwrap()));
}

fn slide_to(browser: &Browser, time: f64) {
    browser.value(&format!(
        "(one('#time').value = {time}, one('#time').dispatchEvent(new Event('input')))"
    ));
}

fn wait_for(browser: &Browser, expression: &str, expected: &str) {
    wait_until(expected, || browser.value(expression) == expected);
}

fn places(browser: &Browser) -> Vec<[f64; 2]> {
    serde_json::from_value(browser.value(PLACES)).unwrap()
}

#[test]
fn it_shows_movement_links_paths_and_a_chosen_nodes_routes() {
    let (_dir, browser) = van(&format!("{ORACLE}{CSR}"));
    let view = format!("[{LINKS}, one('#path').points.length, {STATUS}]");
    for (time, x, links, hops, way) in [
        (2.0, 220.0, 3, 2, "post → van"),
        (10.0, 300.0, 2, 3, "post → relay<b> → van"),
    ] {
        slide_to(&browser, time);
        browser.expect(
            &view,
            (links, hops, format!("The latest packet went {way}.")),
        );
        let [post, relay, van] = places(&browser)[..] else {
            panic!()
        };
        assert!((200.0 * (van[0] - post[0]) / (relay[0] - post[0]) - x).abs() < 1.0);
        assert!(van[1] < post[1], "north is up");
    }
    browser.click("#flow option:nth-child(2)");
    browser.expect(STATUS, "The latest packet went van → relay<b>.");

    let rows = "all('#details tr').map((row) => [...row.cells].map((cell) => cell.textContent).slice(0, 3).join())";
    browser.expect("one('#details').checkVisibility()", false);
    browser.drag("#nodes circle", "mouse", &[[[0, 0]; 2]]);
    browser.expect("one('#details h2').textContent", "Node post");
    browser.expect(
        rows,
        ["To,Next hop,Cost", "relay<b>,relay<b>,1", "van,relay<b>,2"],
    );
    slide_to(&browser, 30.5);
    browser.expect(rows, ["To,Next hop,Cost", "relay<b>,relay<b>,1"]);
    let facts = "all('#details p, #details caption').map((each) => each.textContent)";
    browser.expect(
        facts,
        ["At 0, 0 m.", "In reach: relay<b>", "Its routes at 30 s"],
    );

    browser.click("#protocol option:nth-child(2)");
    slide_to(&browser, 0.0);
    assert_has(&browser.value(facts).to_string(), "Status: Undefined");
    slide_to(&browser, 20.0);
    assert!(
        !browser
            .value(facts)
            .to_string()
            .contains("Status: Undefined")
    );
    browser.expect(&format!("{rows}.includes('van,relay<b>,2')"), true);

    browser.click("#speed option:nth-child(3)");
    browser.click("#play");
    wait_for(&browser, "one('#clock').textContent", "40.00 s");
    browser.expect("all('#details b, #scene b').length", 0);
    browser.assert_clean();
}

#[test]
fn a_loss_is_marked_on_the_time_line_and_at_its_node() {
    let (dir, browser) = van("[[protocol]]\nname = 'aodv'");
    let flows = &dir.record()["result"]["flows"];
    for (index, name) in ["post → van", "van → relay<b>"].iter().enumerate() {
        let count = |member: &str| flows[index][member].as_u64().unwrap();
        let lost = count("offered") - count("delivered");
        let text = format!("#{index}, {name}, 1–35 s: {lost} of 68 lost");
        browser.expect(&format!("one('#flow').options[{index}].text"), text);
    }

    browser.click("#only");
    let mut visited = Vec::new();
    while browser.value("one('#next-loss').disabled") == false {
        browser.click("#next-loss");
        visited.push(browser.value(&format!("[one('#clock').textContent, {STATUS}]")));
    }
    let broken = "(mac_retries). The MAC gave it up after its last try: the next hop had left, or the frames collided or faded. Its next hop, van, was out of reach.";
    let split = "(partitioned). It was given up, or still waited, while no path to its destination existed. 19 packets in a row were lost like this.";
    let expected = json!([
        [
            "5.00 s",
            format!("The latest packet was lost at node post {broken}")
        ],
        [
            "25.00 s",
            format!(
                "The latest packet went post → relay<b>, and was lost at node relay<b> {broken}"
            )
        ],
        [
            "25.50 s",
            format!("The latest packet was lost at node post {split}")
        ],
    ]);
    assert_eq!(Value::from(visited), expected);
    let marks = "[...one('#flow-losses').getAttribute('d').matchAll(/M([\\d.]+),\\d+H([\\d.]+)/g)].map((it) => [40 * it[1], 40 * it[2]].map((time) => time.toFixed(1)))";
    browser.expect(marks, [["5.0", "5.0"], ["25.0", "25.0"], ["25.5", "34.5"]]);

    browser.click("#last-loss");
    let [post, relay, van] = places(&browser)[..] else {
        panic!()
    };
    let spans = "['#path', '#cross', '#attempt'].map((id) => one(id).getBBox()).map((box) => [box.x, box.x + box.width])";
    let [path, cross, attempt]: [[f64; 2]; 3] =
        serde_json::from_value(browser.value(spans)).unwrap();
    let drawn = [
        path[0],
        path[1],
        (cross[0] + cross[1]) / 2.0,
        attempt[0],
        attempt[1],
    ];
    for (drawn, node) in drawn.iter().zip([post, relay, relay, relay, van]) {
        assert!((drawn - node[0]).abs() < 1.0, "{drawn} {node:?}");
    }
    browser.expect(
        &format!("[one('.loser').textContent, {LINKS}]"),
        ("relay<b>", 1),
    );

    // A click in the lower row finds the nearest mark.
    browser.drag("#losses", "mouse", &[[[-400, 6]; 2]]);
    browser.expect("one('#clock').textContent", "5.00 s");
    browser.click("#next-loss");

    // Among all flows, the van's own is next.
    browser.click("#only");
    browser.click("#next-loss");
    browser.expect(
        "[one('#clock').textContent, one('#flow').value]",
        ["25.20 s", "1"],
    );
    browser.assert_clean();
}

#[test]
fn heights_absences_and_empty_batteries_cut_links() {
    let dir = TestDir::new();
    // All are within 100 m on the ground. The drone climbs out of reach at 8 s.
    dir.write("m.csv", "node,time,x,y,z\na,0,0,0,0\nb,0,70,0,0\ndrone,0,0,70,0\ndrone,30,0,70,900\nlate,12,30,30,0\nlate,30,30,30,0");
    let settings = "movementFile = 'm.csv'\nunlistedNodes = 'absent'\nradio = 'disk'\nflows = 1\nstart = 1\nstop = 20\nenergy = 18";
    dir.run(format!("runs = 1\n[settings]\n{settings}\n{ORACLE}"), 0);
    let browser = Browser::open(&dir.path("results/s/replay.html#node=drone"));
    let seen = format!("[all('#nodes circle:not(.away, .dead)').length, {LINKS}]");
    for (time, nodes_and_links) in [(7.5, [3, 3]), (8.5, [3, 1]), (12.0, [4, 3]), (24.0, [1, 0])] {
        slide_to(&browser, time);
        browser.expect(&seen, nodes_and_links);
    }
    slide_to(&browser, 10.0);
    browser.expect(
        "one('#details p').textContent",
        "At 0, 70 m, and 300 m high.",
    );
    browser.expect("one('#nodes .away').checkVisibility()", false);
}

#[test]
fn the_address_follows_the_controls_and_says_what_fits_nothing() {
    let (_dir, browser) = van(&format!("{ORACLE}{CSR}"));
    browser.click("#protocol option:nth-child(2)");
    browser.click("#flow option:nth-child(2)");
    browser.click("#node option:nth-child(3)");
    slide_to(&browser, 12.5);
    let before = places(&browser);
    browser.click("#zoom-in");
    let zoomed = places(&browser);
    assert_eq!(zoomed[1], before[1], "the chosen node stays");
    assert!(((zoomed[2][0] - zoomed[1][0]) / (before[2][0] - before[1][0]) - 2.0).abs() < 0.02);
    browser.drag("#map", "mouse", &[[[0, 0], [-60, 20]]]);
    assert_eq!(
        places(&browser)[1],
        [zoomed[1][0] - 60.0, zoomed[1][1] + 20.0]
    );
    wait_until("the address is written", || {
        browser.value("addressTimer").is_null()
    });
    let hash = browser.value("location.hash");
    let hash = &hash.as_str().unwrap()[1..];
    assert_has(
        hash,
        "protocol=Clusters&time=12.5&flow=1&node=relay%3Cb%3E&",
    );
    let page =
        format!("[{PLACES}, document.body.innerText, all('select').map((each) => each.value)]");
    let shared = browser.value(&page);
    go_to(&browser, hash);
    browser.expect(&page, shared);
    browser.click("#fit");
    assert_eq!(places(&browser), before);
    browser.value("one('#map').dispatchEvent(new WheelEvent('wheel', { deltaY: -100, clientX: 600, clientY: 400 }))");
    browser.expect("state.view.zoom.toFixed(2)", "1.41");
    browser.drag("#map", "touch", &[[[-40, 0], [-80, 0]], [[40, 0], [80, 0]]]);
    wait_for(&browser, "state.view.zoom.toFixed(2)", "2.83");

    for wish in ["clusters", "csr", "CSR"] {
        go_to(&browser, &format!("protocol={wish}"));
        browser.expect(&format!("[{PROTOCOL}, {NOTICE}]"), ["Clusters", ""]);
    }
    for (hash, words) in [
        (
            "protocol=<i>x",
            "There is no protocol “<i>x” here, only oracle, Clusters. This is oracle.",
        ),
        (
            "time=41",
            "“time=41” fits nothing: the run lasts from 0 to 40 s.",
        ),
        ("flow=2", "“flow=2” fits nothing: the flows are 0 to 1."),
        (
            "node=bus",
            "“node=bus” fits nothing: the nodes are post, relay<b>, van.",
        ),
        (
            "colour=Mode",
            "“colour=Mode” fits nothing: this protocol has no roles.",
        ),
        (
            "view=2,x,0",
            "“view=2,x,0” fits nothing: it is a zoom from 1 to 200, x and y, with commas between.",
        ),
        (
            "csr",
            "“csr” fits nothing: an address has protocol, time, flow, node, colour, speed, losses, view.",
        ),
    ] {
        // Without loading the page again.
        browser.value(&format!("location.hash = '{hash}'"));
        wait_for(&browser, NOTICE, words);
    }
    browser.assert_clean();
}

#[test]
fn it_reads_at_400_pixels() {
    let network =
        "nodes = 60\nwidth = 1500\nheight = 600\nradio = 'disk'\nflows = 2\nstart = 1\nstop = 8";
    let dir = TestDir::after(format!("runs = 1\n[settings]\n{network}\n{ORACLE}"));
    let browser = Browser::open(&dir.path("results/s/replay.html"));
    browser.view("screen", [400, 800]);
    go_to(&browser, "time=7&node=5");
    browser.expect("document.documentElement.scrollWidth <= 400", true);
    let names = "all('#names text:not(.hidden)')";
    let boxes = format!("{names}.map((each) => each.getBoundingClientRect())");
    browser.expect(&format!("{boxes}.every((box) => box.height >= 12)"), true);
    let overlaps = "(a, b) => a !== b && a.left + 4 < b.right && b.left + 4 < a.right && a.top + 6 < b.bottom && b.top + 6 < a.bottom";
    let clashes =
        format!("{boxes}.filter((a, _, boxes) => boxes.some((b) => ({overlaps})(a, b))).length");
    browser.expect(&clashes, 0);
    browser.expect(&format!("{names}.length >= 45"), true);
    // Zooming makes room for the others.
    browser.click("#zoom-in");
    browser.click("#zoom-in");
    browser.expect(
        &format!("{names}.length === map.visible.length && map.visible.length > 3"),
        true,
    );
}

#[test]
fn with_a_sweep_phases_and_missing_runs_it_says_what_it_shows() {
    let dir = TestDir::with_faults();
    dir.write("fault", "case \"$*\" in *=aodv*) exit 3 ;; esac");
    let top = "runs = 2\nsweep.maxSpeed = [1, 20]\nphases = { calm = [3, 6], '<i>rush' = [6, 9] }";
    dir.run(
        format!("{top}\n{TINY}[[protocol]]\nname = 'aodv'\n{ORACLE}"),
        1,
    );
    let browser = Browser::open(&dir.path("results/s/replay.html#protocol=AODV"));
    let texts = "['#run', '#lacking', '#notice'].map((id) => one(id).textContent)";
    let notice = "The run of aodv is missing. This is oracle.";
    browser.expect(
        texts,
        [
            "Run 1, maxSpeed = 1",
            "This run is missing for aodv.",
            notice,
        ],
    );
    let bands = "all('#phases div').map((band) => { const [own, line] = [band, one('#losses')].map((each) => each.getBoundingClientRect()); \
                 return [band.textContent, ...[own.left, own.right].map((x) => Math.round(150 * (x - line.left) / line.width))]; })";
    browser.expect(bands, [("<i>rush", 60, 90), ("calm", 30, 60)]);

    dir.lab("replay results/s --protocol oracle --at 20 --run 2", 0);
    browser.visit(&format!(
        "file://{}",
        dir.path("results/s/replay-point2-run2.html").display()
    ));
    browser.expect(
        "[one('#run').textContent, all('#lacking').length]",
        ("Run 2, maxSpeed = 20", 0),
    );
    browser.assert_clean();
}

#[test]
fn its_roles_are_those_of_the_reports_plots() {
    let network = "nodes = 20\nwidth = 700\nheight = 400\nspeed = 15\nflows = 6\nflowDuration = 1\nstart = 2\nstop = 24\nbin = 4\nradio = 'disk'";
    let others = "[[protocol]]\nname = 'promotion'\n";
    let dir = TestDir::after(format!("runs = 1\n[settings]\n{network}\n{CSR}{others}"));
    let browser = Browser::open(&dir.path("results/s/replay.html"));
    let series = csv::Reader::from_path(dir.path("results/s/data/series.csv")).unwrap();
    let mut counts = std::collections::BTreeSet::new();
    for row in series.into_deserialize::<std::collections::BTreeMap<String, String>>() {
        let row = row.unwrap();
        let Some((trace, value)) = row["metric"]
            .strip_prefix("role.")
            .and_then(|it| it.split_once('='))
        else {
            continue;
        };
        // A plot's point is at the end of its step.
        let time = row["time_s"].parse::<f64>().unwrap() - 1e-7;
        let hash = format!("protocol={}&colour={trace}&time={time}", row["protocol"]);
        browser.value(&format!(
            "(history.replaceState(null, '', '#{hash}'), followAddress())"
        ));
        let entry =
            format!("all('#legend span').find((each) => each.textContent.startsWith('{value}:'))");
        let text = browser.value(&format!("{entry}.textContent"));
        let numbers = text
            .as_str()
            .unwrap()
            .rsplit(':')
            .next()
            .unwrap()
            .split([' ', '(']);
        let numbers = Vec::from_iter(numbers.filter_map(|word| word.parse::<u32>().ok()));
        let changed = numbers[0] - numbers.get(1).unwrap_or(&0);
        assert_eq!(
            f64::from(changed),
            row["mean"].parse::<f64>().unwrap(),
            "{hash}: {text}"
        );
        let coloured = format!(
            "all('#nodes circle').filter((each) => getComputedStyle(each).fill === {entry}.firstChild.style.background).length"
        );
        browser.expect(&coloured, numbers[0]);
        counts.insert((row["protocol"].clone(), changed));
    }
    assert!(counts.len() > 8, "{counts:?}");
}

#[test]
fn the_log_of_an_earlier_release_opens_and_says_what_it_lacks() {
    let dir = dir_with_data("format-1");
    // The first release's way of telling a loss.
    let path = "results/released/runs/f12e846453d0/0ec0b035325c7c677540.replay";
    dir.write(
        path,
        dir.read(path)
            .replace("[7.215,[4,1]]", "[7.215,[4,1]],[12,\"no_route\"]"),
    );
    dir.lab("report results/released", 0);
    let browser =
        Browser::open(&dir.path("results/released/replay.html#protocol=aodv&time=8&node=4"));
    browser.expect(
        &format!("[{STATUS}, {LINKS}]"),
        ("The latest packet went 4 → 1 → 3.", 11),
    );
    assert_has(
        &browser.value("one('#limits').textContent").to_string(),
        "an earlier release",
    );
    browser.click("#next-loss");
    let lost = "The latest packet was lost (no_route). Routing refused or discarded it.";
    browser.expect(
        &format!("[{STATUS}, one('#path').points.length]"),
        (lost, 0),
    );
    browser.assert_clean();

    let dir = dir_with_data("run-formats");
    for format in ["1", "2"] {
        dir.lab(&format!("report {format}"), 0);
        browser.visit(&format!(
            "file://{}#node=0",
            dir.path(&format!("{format}/replay.html")).display()
        ));
        browser.expect("one('#details h2').textContent", "Node 0");
        browser.assert_clean();
    }
}
