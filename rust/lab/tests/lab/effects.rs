//! Settings that would have no effect.

use crate::support::*;

const IRA: &str = "[[protocol]]\nname = 'ira'\n";
const OLSR: &str = "[[protocol]]\nname = 'olsr'\n";
const HELLO: &str = "'ns3::olsr::RoutingProtocol::HelloInterval'";

fn check(lines: &str, status: i32) -> String {
    let dir = TestDir::new();
    dir.write("s.toml", format!("runs = 1\n[settings]\n{lines}"));
    dir.lab("run s.toml --dry-run", status)
}

#[test]
fn a_swept_one_is_refused_and_a_fixed_one_gets_a_warning() {
    for (setting, key, values) in [
        ("mobility = 'static'", "maxSpeed", ["2", "5"]),
        ("txPower = 3", "range", ["100", "200"]),
        ("", "LinkPatience", ["4", "2"]),
        ("", HELLO, ["'1s'", "'3s'"]),
        ("", "'ns3::TcpSocket::SegmentSize'", ["500", "900"]),
    ] {
        let (name, [first, second]) = (key.trim_matches('\''), values);
        let swept = format!("{setting}\n[sweep]\n{key} = [{first}, {second}]\n{IRA}");
        assert_has(
            &check(&swept, 2),
            &format!("s.toml:5: {name} has no effect here, since"),
        );
        let fixed = format!("{setting}\n{key} = {second}\n{IRA}");
        assert_has(
            &check(&fixed, 0),
            &format!("s.toml:4: {name} has no effect here, since"),
        );
    }
    let overruled = format!("[sweep]\nflows = [1, 2]\n{IRA}flows = 3\n");
    assert_has(
        &check(&overruled, 2),
        "each protocol has a value of its own",
    );
}

#[test]
fn one_that_acts_somewhere_is_taken() {
    let said = check(&format!("[sweep]\n{HELLO} = ['1s', '3s']\n{IRA}{OLSR}"), 0);
    assert!(!said.contains("no effect"), "{said}");
    let mixed = format!("[sweep]\nmobility = ['waypoint', 'static']\nmaxSpeed = [2, 5]\n{IRA}");
    assert_has(
        &check(&mixed, 0),
        "maxSpeed has no effect at some points, such as static, 2",
    );
}
