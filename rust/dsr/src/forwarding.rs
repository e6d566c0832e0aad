//! Data packets: originating (8.1.1), relaying (8.1.5) and salvaging (8.3.6).

use manet_core::wire::Message;
use manet_core::{Actions, Address, DropCause, Neighbour, Origin, Packet, Time};

use crate::Dsr;
use crate::receiving::Onward;
use crate::wire::{DsrOption, OptionsHeader, SourceRoute};

impl Dsr {
    pub(crate) fn route(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        let (Origin::Link { interface, .. }, false) =
            (packet.origin, packet.routing_header.is_empty())
        else {
            return self.originate(now, packet, out);
        };
        let Ok(mut arrival) = self.parse_under(interface, &packet.header, &packet.routing_header)
        else {
            return out.drop(packet, DropCause::BadHeader);
        };
        match self.process_options(now, &mut arrival, out) {
            Onward::Here => out.deliver(packet),
            Onward::Over(next_hop) => self.forward(now, packet, arrival.header, next_hop, out),
            Onward::Nowhere => out.drop(packet, DropCause::BadHeader),
        }
    }

    /// Gives a packet its first route, or keeps it until there is one. Another host's plain packet
    /// goes on as if salvaged here, so that errors come back to this node.
    pub(crate) fn originate(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        let salvage = u8::from(!self.interfaces.owns(packet.header.source));
        if self.interfaces.owns(packet.header.destination) {
            out.drop(packet, DropCause::NoRoute);
        } else if let Some(packet) = self.forward_from_cache(now, packet, salvage, out) {
            self.await_route(now, packet, out);
        }
    }

    /// Sends a packet over a path from the cache, or gives it back if there is none.
    pub(crate) fn forward_from_cache(
        &mut self,
        now: Time,
        packet: Packet,
        salvage: u8,
        out: &mut Actions,
    ) -> Option<Packet> {
        let path = self.choose(now, packet.header.destination, out);
        let Some((route, next_hop)) =
            path.and_then(|path| self.route_over(packet.header.source, &path, salvage))
        else {
            return Some(packet);
        };
        let header = OptionsHeader {
            next_header: packet.header.protocol,
            options: vec![DsrOption::SourceRoute(route)],
        };
        self.forward(now, packet, header, next_hop, out);
        None
    }

    /// The option and the first hop for a packet from `source` that leaves here along `path`.
    pub(crate) fn route_over(
        &self,
        source: Address,
        path: &[Address],
        salvage: u8,
    ) -> Option<(SourceRoute, Neighbour)> {
        let (&destination, listed) = path.split_last()?;
        let route = if salvage > 0 {
            SourceRoute::salvaged(listed, salvage)?
        } else {
            // 8.4: a packet that leaves by another interface than its source's lists that one.
            let mut route = SourceRoute::over(listed.strip_prefix(&[source]).unwrap_or(listed))?;
            route.advance(|each| self.interfaces.owns(each), destination);
            route
        };
        Some((route, self.first_hop(path)?))
    }

    fn forward(
        &mut self,
        now: Time,
        mut packet: Packet,
        mut header: OptionsHeader,
        next_hop: Neighbour,
        out: &mut Actions,
    ) {
        // One that is dropped for its TTL will not be acknowledged.
        if packet.header.ttl > 1 || packet.is_local() {
            self.watch_link(now, packet.header.source, &mut header, next_hop);
        }
        packet.routing_header = header.to_bytes();
        out.forward(packet, next_hop);
    }
}
