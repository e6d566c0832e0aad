//! IRA's messages, byte by byte.

use manet_core::wire::{Message as _, WireError};
use manet_core::{Outgoing, Rng};
use manet_ira::wire::{Advert, Beacon, Message, Purpose, Reply, Request, Sequence};
use manet_ira::{Config, Ira};
use manet_testnet::{Graph, INTERFACE, Network, address, mangle};

fn examples() -> Vec<(Message, Vec<u8>)> {
    let advert = |node, cost, heard| Advert {
        destination: address(node),
        sequence: Sequence(0x0304),
        cost,
        heard,
    };
    let beacon = Beacon {
        sequence: Sequence(0x0102),
        adverts: vec![advert(1, Some(3), true), advert(2, None, false)],
    };
    let request = Request {
        purpose: Purpose::Repair,
        broadcasts_left: 2,
        id: 0x0506,
        originator: address(0),
        destination: address(8),
        path: vec![address(0)],
    };
    let reply = Reply {
        sequence: Sequence(7),
        cost: 4,
        destination: address(8),
        path: vec![address(0)],
    };
    vec![
        (
            Message::Beacon(beacon),
            [
                &[1, 1, 2, 2][..],
                &[10, 0, 0, 2, 3, 4, 0x80, 3],
                &[10, 0, 0, 3, 3, 4, 0x7f, 0xff],
            ]
            .concat(),
        ),
        (
            Message::Request(request),
            vec![5, 2, 5, 6, 10, 0, 0, 1, 10, 0, 0, 9, 1, 10, 0, 0, 1],
        ),
        (
            Message::Reply(reply),
            vec![6, 0, 7, 0, 4, 10, 0, 0, 9, 1, 10, 0, 0, 1],
        ),
        (Message::Failure(vec![address(4)]), vec![7, 1, 10, 0, 0, 5]),
    ]
}

#[test]
fn each_message_has_its_documented_bytes_and_no_more_or_fewer() {
    for (message, bytes) in examples() {
        assert_eq!(message.to_bytes(), bytes);
        assert_eq!(Message::from_bytes(&bytes), Ok(message));
        for length in 0..bytes.len() {
            assert_eq!(
                Message::from_bytes(&bytes[..length]),
                Err(WireError::Truncated)
            );
        }
        let longer = [&bytes[..], &[0]].concat();
        assert_eq!(Message::from_bytes(&longer), Err(WireError::Overlong(1)));
    }
}

#[test]
fn whatever_parses_is_written_back_the_same() {
    let mut rng = Rng::new(1);
    let mut parsed = 0;
    for (_, bytes) in examples().iter().cycle().take(100_000) {
        let damaged = mangle(bytes, &mut rng);
        if let Ok(message) = Message::from_bytes(&damaged) {
            assert_eq!(message.to_bytes(), damaged);
            parsed += 1;
        }
    }
    assert!(parsed > 10_000);
}

#[test]
fn a_cut_overlong_or_unknown_message_is_dropped_and_counted() {
    let mut network = Network::<Ira>::uniform(&Graph::chain(2), 1, &Config::default());
    for bytes in [vec![1, 0, 0], vec![1, 0, 0, 0, 0], vec![0xee], vec![7, 0]] {
        let genuine = Outgoing::broadcast(INTERFACE, &examples()[0].0);
        network.inject(1, 0, &Outgoing { bytes, ..genuine });
    }
    let faults = ["invalid_field", "overlong", "truncated", "unknown_type"];
    assert_eq!(
        network.counters(0).control_rejected,
        faults.map(|fault| (fault, 1)).into()
    );
    assert_eq!(network.routes(0), []);
}
