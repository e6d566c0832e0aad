//! Both pages in a browser.

use crate::browser::Browser;
use crate::support::*;

const LABEL: &str = "</script><img src=x>&\"";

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
