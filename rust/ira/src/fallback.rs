//! Tuned: a node that routes on demand turns to beacons when a neighbour sends them. Its own then
//! turn its other neighbours, so a network with both kinds of node still works.

use manet_core::links::WithReport;
use manet_core::wire::Message as _;
use manet_core::{Actions, Control, Neighbour, Time};

use crate::Ira;
use crate::wire::{Message, Sequence};

/// So many beacons in order are no damaged messages.
const ENOUGH: u8 = 3;
const MOST_MISSED: i16 = 8;
const MAX_SENDERS: usize = 512;

/// The latest beacon of each neighbour, and how many have come in order.
pub type BeaconRows = std::collections::BTreeMap<Neighbour, (Sequence, u8)>;

impl Ira {
    pub(crate) fn watch_for_beacons(
        &mut self,
        now: Time,
        control: &Control<'_>,
        out: &mut Actions,
    ) {
        let parsed = WithReport::from_bytes(control.bytes).map(|each| each.message);
        let Ok(Message::Beacon(beacon)) = parsed else {
            return;
        };
        if self.beacon_rows.len() >= MAX_SENDERS {
            self.beacon_rows.clear();
        }
        let row = self.beacon_rows.entry(control.sender());
        let (latest, count) = row.or_insert((beacon.sequence, 0));
        let is_next = (1..=MOST_MISSED).contains(&beacon.sequence.lead(*latest));
        (*latest, *count) = (beacon.sequence, if is_next { *count + 1 } else { 1 });
        if let Some(on_demand) = self.on_demand.take_if(|_| *count >= ENOUGH) {
            log::warn!("{} sends beacons, so this node does too", control.sender());
            self.beacon_rows.clear();
            let packets;
            (self.interfaces, packets) = on_demand.hand_over(out);
            self.start_beacons(now);
            for packet in packets {
                self.route(now, packet, out);
            }
        }
    }
}
