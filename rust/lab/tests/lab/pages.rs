//! Both pages in a browser.

use crate::browser::Browser;
use crate::support::*;

const LABEL: &str = "</script><img src=x>&\"";

fn slide_to(browser: &Browser, time: f64) {
    browser.value(&format!(
        "(one('#time').value = {time}, one('#time').dispatchEvent(new Event('input')))"
    ));
}

#[test]
fn the_report_draws_its_figures_and_leads_to_the_replay() {
    let protocols = format!("{ORACLE}[[protocol]]\nname = 'aodv'\nlabel = '{LABEL}'");
    let dir = TestDir::after(format!(
        "title = '{LABEL}'\nruns = 2\nsweep.maxSpeed = [1, 20]\n{TINY}{protocols}"
    ));
    let browser = Browser::open(&dir.path("results/s/report.html"));
    browser.expect("[document.title, one('h1').textContent]", [LABEL, LABEL]);
    browser.expect("all('img, script').length", 0);
    browser.click("#about-means summary");
    browser.click("#about-time-1 summary");
    browser.expect("all('#delay_ms .interval').length", 4);
    browser.expect(
        "all('#delivery-over-time-at-maxSpeed-1 polygon.interval').length",
        2,
    );
    browser.expect("all('#delivery text').at(-1).textContent", LABEL);
    let spills = "all('figure svg').filter((svg) => { const box = svg.getBBox(), view = svg.viewBox.baseVal; \
                  return box.x < 0 || box.width > view.width || box.height > view.height; }).length";
    browser.expect(spills, 0);
    browser.expect("one('#about-pairs table').checkVisibility()", false);
    browser.click("#about-pairs summary");
    browser.expect("one('#about-pairs table').checkVisibility()", true);
    browser.assert_clean();

    browser.click("a");
    browser.expect(
        "all('#protocol option').map((each) => each.text)",
        ["oracle", LABEL],
    );
    browser.assert_clean();

    dir.lab("replay results/s --protocol oracle --at 20 --run 2", 0);
    assert_has(
        &dir.result("replay-point2-run2.html"),
        "Run 2, maxSpeed = 20",
    );
    assert_has(&dir.lab("replay results/s --at 5", 2), "maxSpeed = 1, 20");
}

#[test]
fn the_replay_shows_movement_links_paths_and_roles() {
    let dir = TestDir::new();
    // The van leaves the post's range at 5 s, and the mast's at 25 s.
    dir.write(
        "m.csv",
        "node,time,x,y\npost,0,0,0\nmast,0,200,0\nvan,0,200,10\nvan,40,600,10",
    );
    dir.write(
        "f.csv",
        "src,dst,start,stop,pps,size\npost,van,1,35,2,64\nvan,mast,1,35,2,64",
    );
    let protocols = "[[protocol]]\nname = 'csr'\nDensityLow = 1\nDensityHigh = 1\nMinHeads = 1";
    dir.run(
        format!(
            "runs = 1\n[settings]\nmovementFile = 'm.csv'\nflowFile = 'f.csv'\n{ORACLE}{protocols}"
        ),
        0,
    );
    let browser = Browser::open(&dir.path("results/s/replay.html"));
    let view = "[all('#nodes g')[2].getAttribute('transform'), one('#links').getAttribute('d').split('M').length - 1, \
                one('#path').points.length, one('#status').textContent]";
    for (time, x, links, path, fate) in [
        (2.0, 220, 3, 2, "went post → van"),
        (10.0, 300, 2, 3, "went post → mast → van"),
        (30.0, 500, 1, 2, "was lost: partitioned"),
    ] {
        slide_to(&browser, time);
        let status = format!("The latest packet {fate}");
        browser.expect(view, (format!("translate({x},-10)"), links, path, status));
    }
    browser.click("#flow option:nth-child(2)");
    slide_to(&browser, 10.0);
    browser.expect(
        "one('#status').textContent",
        "The latest packet went van → mast",
    );

    browser.click("#protocol option:nth-child(2)");
    let colours = "new Set(all('#nodes circle').map((each) => each.getAttribute('fill')))";
    slide_to(&browser, 0.0);
    let first = browser.value(&format!("[...{colours}]"));
    assert_eq!(first.as_array().unwrap().len(), 1);
    slide_to(&browser, 20.0);
    assert_ne!(browser.value(&format!("[...{colours}]")), first);

    browser.value("location.hash = 'protocol=oracle&time=30'");
    wait_until("the address is followed", || {
        browser.value("one('#clock').textContent") == "30.0 s"
    });
    browser.expect("one('#protocol').selectedIndex", 0);

    browser.click("#play");
    wait_until("the replay has played to its end", || {
        browser.value("one('#clock').textContent") == "40.0 s"
    });
    browser.assert_clean();

    browser.value("shown.log.absences = [[], [], [[0, 1.5], [2, 3]]]");
    let seen = "[all('#nodes circle').filter((each) => each.getBoundingClientRect().width > 0).length, \
                one('#links').getAttribute('d').split('M').length - 1]";
    for (time, nodes_and_links) in [(1.0, [2, 1]), (1.5, [3, 3]), (2.5, [2, 1]), (3.0, [3, 3])] {
        slide_to(&browser, time);
        browser.expect(seen, nodes_and_links);
    }
}
