//! The weak node's side: it knows its neighbours, and no route.

use manet_aodv::wire::Message;
use manet_core::{
    Actions, DropCause, Lost, Neighbour, Outgoing, Packet, PacketBuffer, Route, Time,
};

use crate::Amahr;
use crate::wire::Delegation;

#[derive(Debug)]
pub struct Weak {
    pub proxy: Option<Neighbour>,
    /// The packets that wait for a proxy.
    pub waiting: PacketBuffer,
}

impl Weak {
    pub fn new(config: &manet_aodv::Config) -> Self {
        Self {
            proxy: None,
            waiting: PacketBuffer::new(config.max_queue_len, config.max_queue_time),
        }
    }

    pub fn delegation(&self) -> Delegation {
        Delegation {
            proxy: self.proxy.map(|proxy| proxy.address),
        }
    }

    /// The one line of its table.
    pub fn route(&self) -> Option<Route> {
        self.proxy.map(|proxy| Route {
            destination: proxy.address,
            next_hop: proxy,
            cost: 1,
            kind: KIND,
        })
    }
}

const KIND: &str = "proxy";

impl Amahr {
    pub(crate) fn proxy(&self) -> Option<Neighbour> {
        self.weak.as_ref()?.proxy
    }

    pub(crate) fn push_to_proxy(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        let Some(weak) = &mut self.weak else {
            unreachable!("only a weak node has a proxy")
        };
        match weak.proxy {
            _ if !self.aodv.is_own(&packet) => out.drop(packet, DropCause::NoRoute),
            Some(proxy) => {
                self.aodv.watch_next_hop(now, proxy);
                out.forward(packet, proxy);
            }
            None => weak.waiting.push(now, packet, out),
        }
    }

    /// Keeps the proxy while it is a neighbour. The next is the strongest that is not overdue.
    pub(crate) fn choose_proxy(&mut self, now: Time, out: &mut Actions) {
        let Some(weak) = &mut self.weak else { return };
        let capable = || self.links.iter().filter(|(_, peer)| !peer.is_weak);
        if capable().any(|(link, _)| Some(link.neighbour()) == weak.proxy) {
            return;
        }
        let best = capable().max_by_key(|(link, peer)| {
            let signal = peer.signal.map(|dbm| dbm as i32);
            (!peer.is_overdue(now, link), signal, link.last_heard())
        });
        let after = best.map(|(link, _)| link.neighbour());
        let before = std::mem::replace(&mut weak.proxy, after);
        if before != after {
            self.early_hello = Some(now);
        }
        if let Some(before) = before {
            out.route_changed(before.address, KIND, None);
        }
        if let Some(proxy) = after {
            out.route_changed(proxy.address, KIND, after);
            let waiting = weak.waiting.take_if(|_| true);
            // The proxy must know of its ward before the data comes.
            self.send_hellos(now, out);
            for packet in waiting {
                self.push_to_proxy(now, packet, out);
            }
        }
    }

    /// Of AODV, a weak node only shows that it is there, on links that report no failure.
    pub(crate) fn answer_probe(from: Neighbour, message: &Message, out: &mut Actions) {
        if matches!(message, Message::Reply(reply) if reply.ack_required) {
            out.send(Outgoing::unicast(from, &Message::ReplyAck));
        }
    }

    pub(crate) fn link_to_proxy_failed(
        &mut self,
        now: Time,
        neighbour: Neighbour,
        lost: Lost<'_>,
        out: &mut Actions,
    ) {
        if self.aodv.count_loss(now, neighbour, &lost).count > self.config.allowed_frame_loss.into()
        {
            self.links.remove(neighbour);
            self.choose_proxy(now, out);
        }
        if let Lost::Data(packet) = lost {
            self.push_to_proxy(now, packet, out);
        }
    }
}
