//! Data packets: hop by hop, or by source route if they carry one (4.5).

use manet_core::wire::Message as _;
use manet_core::{
    Actions, Address, DropCause, Input, Lost, Neighbour, Outgoing, Packet, Protocol, Time,
};
use manet_dsr::wire::{DsrOption, OptionsHeader, SourceRoute};

use crate::Promotion;
use crate::wire::{Link, Message};

fn source_route_of(packet: &Packet) -> Option<SourceRoute> {
    let header = OptionsHeader::from_bytes(&packet.routing_header).ok()?;
    header.source_route().cloned()
}

/// The last relay takes the route off, so a stock AODV node never gets one.
fn send_along(mut packet: Packet, route: SourceRoute, next_hop: Neighbour, out: &mut Actions) {
    packet.routing_header.clear();
    if !route.ahead().is_empty() {
        let header = OptionsHeader {
            next_header: packet.header.protocol,
            options: vec![DsrOption::SourceRoute(route)],
        };
        header.write(&mut packet.routing_header);
    }
    out.forward(packet, next_hop);
}

impl Promotion {
    pub(crate) fn neighbour_at(&self, now: Time, address: Address) -> Option<Neighbour> {
        let route = self.aodv.table().valid(now, address)?;
        (route.next_hop.address == address).then_some(route.next_hop)
    }

    /// A neighbour whose HELLOs have stopped, on a link that will report a true break. The very
    /// packets that are relayed may have drowned them.
    fn worth_trying(&self, now: Time, address: Address) -> Option<Neighbour> {
        let next_hop = self.aodv.table().entry(address)?.next_hop;
        let interface = self.aodv.interfaces().get(next_hop.interface)?;
        (next_hop.address == address
            && interface.link_feedback
            && !self.failed_links.contains(now, next_hop))
        .then_some(next_hop)
    }

    fn address_towards(&self, neighbour: Neighbour) -> Option<Address> {
        Some(self.aodv.interfaces().get(neighbour.interface)?.address)
    }

    pub(crate) fn route(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        if !packet.routing_header.is_empty() {
            return self.relay(now, packet, out);
        }
        let Err(packet) = self.aodv.try_forward(now, packet, out) else {
            return;
        };
        let Err(packet) = self.try_source_route(now, packet, out) else {
            return;
        };
        if self.aodv.is_own(&packet) {
            let destination = packet.header.destination;
            self.aodv.hold(now, packet, out);
            self.search(now, destination, None, out);
        } else {
            self.aodv.route(now, packet, out);
        }
    }

    fn try_source_route(
        &mut self,
        now: Time,
        packet: Packet,
        out: &mut Actions,
    ) -> Result<(), Packet> {
        let destination = packet.header.destination;
        let Some(path) = self.source_routes.path(now, destination) else {
            return Err(packet);
        };
        let (first, relays) = (path[0], &path[..path.len() - 1]);
        let next_hop = self.neighbour_at(now, first);
        let own = next_hop.and_then(|next_hop| self.address_towards(next_hop));
        // A route that starts elsewhere than at the IP source lists its start, as a salvaged one does.
        let route = own.and_then(|own| match own == packet.header.source {
            true => SourceRoute::over(relays),
            false => SourceRoute::salvaged(&[&[own], relays].concat(), 1),
        });
        let (Some(route), Some(next_hop)) = (route, next_hop) else {
            if let Some(own) = self.aodv.interfaces().main_address() {
                self.link_broke(now, (own, first), out);
            }
            return Err(packet);
        };
        self.source_routes.prolong(now, destination);
        send_along(packet, route, next_hop, out);
        Ok(())
    }

    fn relay(&mut self, now: Time, packet: Packet, out: &mut Actions) {
        let destination = packet.header.destination;
        if let Some(previous) = packet.previous_hop() {
            self.aodv.heard(now, previous);
        }
        let Some(mut route) = source_route_of(&packet) else {
            return out.drop(packet, DropCause::BadHeader);
        };
        let interfaces = self.aodv.interfaces();
        if interfaces.owns(destination) {
            return out.deliver(packet);
        }
        let Some(next) = route.advance(|address| interfaces.owns(address), destination) else {
            return out.drop(packet, DropCause::BadHeader);
        };
        match self
            .neighbour_at(now, next)
            .or_else(|| self.worth_trying(now, next))
        {
            Some(next_hop) => {
                self.learn_from_relaying(now, &packet, &route, out);
                send_along(packet, route, next_hop, out);
            }
            None => self.strand(now, packet, &route, DropCause::NoRoute, out),
        }
    }

    /// Keeps the two parts of a route that lead away from this node.
    fn learn_from_relaying(
        &mut self,
        now: Time,
        packet: &Packet,
        route: &SourceRoute,
        out: &mut Actions,
    ) {
        let path = route.path(packet.header.source, packet.header.destination);
        let mut parts = path.split(|&at| self.aodv.interfaces().owns(at));
        let behind: Vec<_> = parts.next().into_iter().flatten().rev().copied().collect();
        let ahead = parts.next_back().unwrap_or_default().to_vec();
        for part in [behind, ahead] {
            if let (Some(&first), Some(&last)) = (part.first(), part.last())
                && self.source_routes.path(now, last).is_none()
                && let Some(next_hop) = self.neighbour_at(now, first)
            {
                self.source_routes.insert(now, next_hop, part, out);
            }
        }
    }

    /// A packet cannot take the next hop of its route. The route's start is told.
    fn strand(
        &mut self,
        now: Time,
        mut packet: Packet,
        route: &SourceRoute,
        cause: DropCause,
        out: &mut Actions,
    ) {
        let mut trail = route.path(packet.header.source, packet.header.destination);
        trail.truncate(trail.len() - route.ahead().len() - 1);
        let link = (
            route.transmitter(packet.header.source),
            route.receiver(packet.header.destination),
        );
        self.carry_break(now, link, trail, out);
        if self.aodv.is_own(&packet) {
            packet.routing_header.clear();
            self.route(now, packet, out);
        } else {
            out.drop(packet, cause);
        }
    }

    pub(crate) fn carry_break(
        &mut self,
        now: Time,
        link: Link,
        mut trail: Vec<Address>,
        out: &mut Actions,
    ) {
        self.link_broke(now, link, out);
        if let Some(Some(next)) = self.next_on(now, &mut trail) {
            out.send(Outgoing::unicast(next, &Message::Break { link, trail }));
        }
    }

    pub(crate) fn link_broke(&mut self, now: Time, link: Link, out: &mut Actions) {
        let is_own = self.aodv.interfaces().owns(link.0);
        if is_own {
            self.reported.outdate();
        }
        self.topology.remove_link(link);
        self.source_routes.link_broke(now, link, is_own, out);
    }

    pub(crate) fn link_failed(
        &mut self,
        now: Time,
        neighbour: Neighbour,
        lost: Lost<'_>,
        out: &mut Actions,
    ) {
        self.uplink.lose(neighbour);
        self.failed_links.insert(now, neighbour);
        if let Some(own) = self.address_towards(neighbour) {
            self.link_broke(now, (own, neighbour.address), out);
        }
        let (lost, ours) = match lost {
            Lost::Data(packet)
                if !packet.routing_header.is_empty() || self.aodv.is_own(&packet) =>
            {
                (Lost::Other, Some(packet))
            }
            other => (other, None),
        };
        self.aodv
            .step(now, Input::LinkFailed { neighbour, lost }, out);
        if let Some(packet) = ours {
            match source_route_of(&packet) {
                Some(route) => self.strand(now, packet, &route, DropCause::LinkFailed, out),
                None => self.route(now, packet, out),
            }
        }
    }
}
