//! The parts that protocols share.

use manet_core::parameter::{Source, millis, seconds};
use manet_core::{
    Action, Actions, Address, Blacklist, DropCause, Header, LoopGuard, Neighbour, Origin, Packet,
    PacketBuffer, Parameters, Rng, Seen, Ticker, Time,
};

fn at(second: u64) -> Time {
    Time::ZERO + seconds(second)
}

fn neighbour(host: u8) -> Neighbour {
    Neighbour {
        address: Address::new(10, 0, 0, host),
        interface: 1,
    }
}

fn packet(id: u64, host: u8, ttl: u8) -> Packet {
    let header = Header {
        source: neighbour(1).address,
        destination: neighbour(host).address,
        protocol: 17,
        tos: 0,
        ttl,
        identification: id as u16,
        fragment_offset: 0,
        payload_size: 8,
    };
    Packet::new(id, header, Origin::Returned)
}

fn drops(out: &mut Actions) -> Vec<(u64, DropCause)> {
    let describe = |action| match action {
        Action::Drop(packet, cause) => (packet.id(), cause),
        other => panic!("{other:?}"),
    };
    out.drain().map(describe).collect()
}

#[test]
fn a_full_buffer_drops_the_oldest_packet_of_the_greediest_destination() {
    let (mut buffer, mut out) = (PacketBuffer::new(3, seconds(5)), Actions::default());
    for (id, host) in [(0, 2), (1, 3), (2, 3), (3, 3)] {
        buffer.push(at(id), packet(id, host, 64), &mut out);
    }
    assert_eq!(drops(&mut out), [(1, DropCause::BufferFull)]);
    assert_eq!(buffer.deadline(), Some(at(5)));
    buffer.expire(at(6), &mut out);
    assert_eq!(drops(&mut out), [(0, DropCause::BufferTimeout)]);
}

#[test]
fn keys_are_forgotten_by_age_and_by_number() {
    let mut seen = Seen::new(2, seconds(5));
    let answers = [
        (0, 'a'),
        (1, 'a'),
        (1, 'b'),
        (1, 'c'),
        (2, 'a'),
        (5, 'c'),
        (6, 'c'),
    ]
    .map(|(second, key)| seen.insert(at(second), key));
    assert_eq!(answers, [true, false, true, true, true, false, true]);
}

#[test]
fn a_ticker_keeps_its_mean_rate() {
    let mut rng = Rng::new(1);
    let mut ticker = Ticker::new(Time::ZERO, seconds(1), &mut rng);
    for _ in 0..1000 {
        let due = ticker.deadline();
        assert!(ticker.tick(due, &mut rng) && !ticker.tick(due, &mut rng));
    }
    assert!((at(1000)..at(1002)).contains(&ticker.deadline()));
}

#[test]
fn only_repeated_failures_blacklist_a_neighbour() {
    let (mut blacklist, other) = (Blacklist::default(), neighbour(2));
    blacklist.failed(at(0), other);
    assert!(!blacklist.contains(at(0), other));
    blacklist.failed(at(1), other);
    assert!(blacklist.contains(at(3), other) && !blacklist.contains(at(4), other));
    blacklist.failed(at(60), other);
    assert!(!blacklist.contains(at(60), other));
}

#[test]
fn a_packet_circles_only_if_it_is_back_and_would_leave_the_same_way() {
    let mut guard = LoopGuard::default();
    assert!(!guard.circles(&packet(1, 9, 64), neighbour(2)));
    assert!(!guard.circles(&packet(1, 9, 64), neighbour(2)));
    assert!(!guard.circles(&packet(2, 9, 60), neighbour(2)));
    assert!(!guard.circles(&packet(1, 9, 62), neighbour(3)));
    assert!(guard.circles(&packet(1, 9, 60), neighbour(3)));
}

manet_core::parameters! {
    /// For the test below.
    struct Config {
        /// A span.
        "Wait" wait: std::time::Duration = seconds(1), [millis(10), seconds(60)], Source::Ours;
        /// A share.
        "Share" share: f64 = 0.5, [0.0, 1.0], Source::Ours;
    }
}

#[test]
fn a_bad_parameter_is_refused_with_its_name_and_range() {
    let mut config = Config::default();
    let mut fault = |name, value| config.set(name, value).unwrap_err().to_string();
    assert_eq!(
        fault("Wait", "-1s"),
        "attribute Wait must be a time from 10ms to 60s, not \"-1s\""
    );
    assert!(fault("Share", "NaN").contains("from 0 to 1"));
    assert_eq!(fault("Size", "1"), "there is no attribute Size");
    assert_eq!(config, Config::default());
    config.set("Wait", "+2.5e+08ns").unwrap();
    assert_eq!(config.wait, millis(250));
}
