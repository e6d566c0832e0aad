//! What `Profile=Tuned` makes of a frame that the link layer gave up on.

use manet_core::parameter::millis;
use manet_core::{
    Action, Actions, DropCause, Header, Input, Lost, Needs, Origin, Packet, Protocol, Rng, Time,
    Tuning,
};
use manet_testnet::{Bench, configure, neighbour, udp_header};

const PEER: usize = 1;
const STRONG_DBM: f64 = -60.0;

/// Sends everything to `PEER`, and drops with `NoRoute` what it hears to have failed.
struct Probe;

impl Protocol for Probe {
    const NAME: &'static str = "probe";
    const NEEDS: Needs = Needs::udp(1);

    type Config = Tuning;

    fn tuning(config: &Tuning) -> Option<&Tuning> {
        Some(config)
    }

    fn new(_: Tuning, _: Rng) -> Self {
        Self
    }

    fn step(&mut self, _: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        match input {
            Input::Data(packet) => out.forward(packet, neighbour(PEER)),
            Input::LinkFailed {
                lost: Lost::Data(packet),
                ..
            } => out.drop(packet, DropCause::NoRoute),
            _ => {}
        }
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    SentAgain,
    DroppedQuietly,
    Break,
}

struct Node {
    bench: Bench<Probe>,
    packets: u16,
    /// That of its packets.
    protocol: u8,
    payload_size: u16,
}

impl Node {
    /// A node that has heard `PEER` once a second at these powers.
    fn having_heard(powers_dbm: &[f64], tuning: Tuning) -> Self {
        let mut node = Self {
            bench: Bench::new(tuning),
            packets: 0,
            protocol: 17,
            payload_size: 1000,
        };

        for &power_dbm in powers_dbm {
            node.bench.now += millis(1000);
            node.bench.hear(PEER, power_dbm, &[]);
        }
        node
    }

    /// One that has seen the signal fade.
    fn under_fading(tuning: Tuning) -> Self {
        let mut node = Self::having_heard(&[], tuning);
        for swing_db in [4.0, -4.0].repeat(10) {
            node.bench.now += millis(50);
            node.bench.hear(PEER, -40.0 + swing_db, &[]);
        }
        node
    }

    fn send(&mut self, tos: u8) -> (Header, Vec<Action>) {
        self.packets += 1;
        let header = Header {
            protocol: self.protocol,
            payload_size: self.payload_size,
            tos,
            ..udp_header(0, PEER, self.packets)
        };
        let packet = Packet::new(1, header, Origin::Local { bound_to: None });
        (header, self.bench.step(Input::Data(packet)))
    }

    /// Puts so many packets into its queue, to stay.
    fn behind(mut self, frames: usize) -> Self {
        for _ in 0..frames {
            self.send(0);
        }
        let interface = 1;
        self.bench.step(Input::Queue { interface, frames });
        self
    }

    /// Offers 100 packets a second to a link that sends 50, and gives its queue after each.
    fn overload(&mut self, packets: usize, tos: u8) -> Vec<usize> {
        let mut queued = 0_usize;
        let mut offer = |count: usize| {
            self.bench.now += millis(10);
            queued = queued.saturating_sub(count % 2);
            self.bench.step(Input::Queue {
                interface: 1,
                frames: queued,
            });
            match self.send(tos).1[..] {
                [Action::Forward(..)] => queued += 1,
                [Action::Drop(_, DropCause::Congestion)] => {}
                ref other => panic!("{other:?}"),
            }
            queued
        };
        (0..packets).map(&mut offer).collect()
    }

    fn lose_packet_after(&mut self, queued_ms: u64) -> Outcome {
        let (header, _) = self.send(0);
        self.bench.now += millis(queued_ms);
        let lost = Lost::Data(Packet::new(2, header, Origin::Returned));
        let neighbour = neighbour(PEER);
        match self.bench.step(Input::LinkFailed { neighbour, lost })[..] {
            [Action::Forward(_, to)] if to == neighbour => Outcome::SentAgain,
            [Action::Drop(_, DropCause::LinkFailed)] => Outcome::DroppedQuietly,
            [Action::Drop(_, DropCause::NoRoute)] => Outcome::Break,
            ref other => panic!("{other:?}"),
        }
    }

    fn lose_packets(&mut self, count: usize, queued_ms: u64) -> Vec<Outcome> {
        (0..count)
            .map(|_| self.lose_packet_after(queued_ms))
            .collect()
    }
}

#[test]
fn a_strong_link_breaks_at_the_fifth_failure_in_a_row() {
    let mut node = Node::having_heard(&[STRONG_DBM; 5], Tuning::default());
    assert_eq!(node.lose_packets(4, 20), [Outcome::SentAgain; 4]);
    node.bench.step(Input::LinkRecovered(neighbour(PEER)));
    assert_eq!(node.lose_packets(4, 20), [Outcome::SentAgain; 4]);
    assert_eq!(node.lose_packet_after(20), Outcome::Break);
}

#[test]
fn behind_a_long_queue_packets_are_given_up_and_the_link_is_kept_for_longer() {
    let mut node = Node::having_heard(&[STRONG_DBM; 5], Tuning::default());
    for _ in 0..32 {
        assert_eq!(node.lose_packet_after(300), Outcome::DroppedQuietly);
        node.bench.hear(PEER, STRONG_DBM, &[]);
    }
    assert_eq!(node.lose_packet_after(300), Outcome::Break);
}

#[test]
fn under_fading_a_packet_that_has_grown_old_behind_no_load_is_sent_again_unless_tcp_will_do_that() {
    for (frames, payload_size, protocol, outcome) in [
        (0, 1000, 17, Outcome::SentAgain),
        (4, 375, 17, Outcome::SentAgain),
        (4, 376, 17, Outcome::DroppedQuietly),
        (0, 1000, 6, Outcome::DroppedQuietly),
    ] {
        let mut node = Node::under_fading(Tuning::default());
        (node.payload_size, node.protocol) = (payload_size, protocol);
        let found = node.behind(frames).lose_packet_after(300);
        assert_eq!(found, outcome, "{frames} of {payload_size} bytes");
    }
}

#[test]
fn a_packet_that_always_fails_where_others_get_through_is_given_up_after_two_seconds() {
    let Node { mut bench, .. } = Node::under_fading(Tuning::default());
    let neighbour = neighbour(PEER);
    let mut is_sent_again = || {
        bench.now += millis(100);
        bench.step(Input::LinkRecovered(neighbour));
        let lost = Lost::Data(Packet::new(1, udp_header(0, PEER, 1), Origin::Returned));
        let actions = bench.step(Input::LinkFailed { neighbour, lost });
        matches!(actions[..], [Action::Forward(..)])
    };
    assert_eq!((0..99).position(|_| !is_sent_again()), Some(20));
}

#[test]
fn under_fading_a_lost_message_is_sent_again_unless_the_air_is_congested() {
    for (queued_ms, is_sent_again) in [(20, true), (300, false)] {
        let mut node = Node::under_fading(Tuning::default());
        node.lose_packet_after(queued_ms);
        let lost = Lost::Control(manet_core::Control {
            interface: 1,
            source: manet_testnet::address(0),
            carrier: manet_core::Carrier::Udp,
            broadcast: false,
            ttl: 1,
            signal: None,
            bytes: &[1],
        });
        let neighbour = neighbour(PEER);
        let actions = node.bench.step(Input::LinkFailed { neighbour, lost });
        assert_eq!(matches!(actions[..], [Action::Send(_)]), is_sent_again);
    }
}

#[test]
fn failures_in_silence_are_soon_a_break_behind_any_queue() {
    let mut node = Node::having_heard(&[STRONG_DBM; 5], Tuning::default());
    assert_eq!(node.lose_packets(2, 500), [Outcome::DroppedQuietly; 2]);
    assert_eq!(node.lose_packet_after(500), Outcome::Break);
}

#[test]
fn a_fading_or_unheard_link_breaks_at_once() {
    for powers_dbm in [&[-78.0, -79.0, -80.0, -81.0, -81.9][..], &[]] {
        let mut node = Node::having_heard(powers_dbm, Tuning::default());
        assert_eq!(node.lose_packet_after(20), Outcome::Break);
    }
}

#[test]
fn a_faint_but_steady_link_is_not_broken() {
    let mut node = Node::having_heard(&[-81.5; 10], Tuning::default());
    assert_eq!(node.lose_packet_after(20), Outcome::SentAgain);
}

#[test]
fn a_strong_signal_vouches_for_a_link_only_for_its_lifetime() {
    for (lifetime_ms, outcome) in [
        (1500, Outcome::Break),
        (2500, Outcome::SentAgain),
        (0, Outcome::SentAgain),
    ] {
        let tuning = Tuning {
            signal_lifetime: millis(lifetime_ms),
            ..Tuning::default()
        };
        let mut node = Node::having_heard(&[STRONG_DBM; 5], tuning);
        node.bench.now += millis(2000);
        assert_eq!(node.lose_packet_after(20), outcome, "{lifetime_ms} ms");
    }
}

#[test]
fn with_no_patience_every_failure_is_a_break() {
    let tuning = configure("LinkPatience=0");
    let mut node = Node::having_heard(&[STRONG_DBM; 5], tuning);
    assert_eq!(node.lose_packet_after(20), Outcome::Break);
}

#[test]
fn a_burst_is_queued_whole_and_a_standing_queue_is_cut_but_never_emptied() {
    let tuning = configure("MaxBacklog=100ms");
    let queue = Node::having_heard(&[], tuning).overload(1000, 0);
    assert_eq!(queue[60], 31);
    assert!(
        queue[200..].iter().all(|frames| (1..=12).contains(frames)),
        "{queue:?}"
    );
}

#[test]
fn under_fading_a_queue_of_less_than_one_full_packet_is_not_cut() {
    let mut node = Node::under_fading(configure("MaxBacklog=100ms"));
    node.payload_size = 50;
    let queue = node.overload(1000, 0);
    assert!(queue[200..].iter().all(|frames| (30..=31).contains(frames)));
}

#[test]
fn a_queue_grows_for_packets_with_precedence_or_with_no_limit() {
    for (limit_ms, tos) in [(100, 0x20), (0, 0)] {
        let tuning = Tuning {
            max_backlog: millis(limit_ms),
            ..Tuning::default()
        };
        assert_eq!(Node::having_heard(&[], tuning).overload(401, tos)[400], 201);
    }
}

#[test]
fn a_standing_queue_drops_two_tcp_segments_a_second() {
    let tuning = configure("MaxBacklog=100ms");
    let mut node = Node::having_heard(&[], tuning);
    node.protocol = 6;
    let queue = node.overload(1000, 0);
    // In these 5 s, 500 segments come and 250 leave.
    assert_eq!(queue[999] - queue[499], 250 - 10);
}
