"""A whole protocol. Each node floods its address now and then, and a route leads back the way that
the first copy came. It sends the same packets as rust/tutorial.

    manet-compare --scenario=mobile50 --protocol=flooding.py:Flooding --set=interval=5s
"""

import struct

import adaptive_manet as manet

#: Its origin, its number, and the hops that it has made.
ANNOUNCEMENT = struct.Struct("!IHB")
MOST_ROUTES = 1024


class Flooding(manet.Protocol):
    port = 6549
    interval = manet.Seconds(2, "The time between a node's floods.", bounds=(0.1, 600))

    def __init__(self) -> None:
        self.number = 0
        # Each origin's newest number, and when that was heard.
        self.floods: dict[int, tuple[int, float]] = {}
        # Until when a neighbour whose link failed is ignored, since it may not hear us at all.
        self.shunned: dict[int, float] = {}
        self.every(self.interval, self.announce)

    def announce(self) -> None:
        for origin, (_, heard) in list(self.floods.items()):
            if heard + 3 * self.interval <= self.now:
                del self.floods[origin]
                self.remove_route(origin)
        self.number = (self.number + 1) % 2**16
        self.broadcast(ANNOUNCEMENT.pack(self.address, self.number, 0), kind="Announcement")

    def on_message(self, message: manet.Message) -> None:
        try:
            origin, number, hops = ANNOUNCEMENT.unpack(message.data)
        except struct.error:
            self.reject()
            return
        if known := self.floods.get(origin):
            is_new = 0 < (number - known[0]) % 2**16 < 2**15  # Numbers wrap around.
        else:
            is_new = origin != self.address and len(self.floods) < MOST_ROUTES
        if not is_new or hops == 255 or self.shunned.get(message.sender, 0) > self.now:
            return
        self.floods[origin] = (number, self.now)
        self.set_route(origin, message.sender, cost=hops + 1)
        self.broadcast(ANNOUNCEMENT.pack(origin, number, hops + 1), kind="Announcement")
        for packet in self.take_held(origin):
            self.on_data(packet)

    def on_data(self, packet: manet.Packet) -> None:
        next_hop = self.next_hop(packet.destination)
        if next_hop is None:
            self.hold(packet)
        else:
            self.forward(packet, next_hop)

    def on_link_failed(self, neighbour: int, packet: manet.Packet | None) -> None:
        self.shunned[neighbour] = self.now + 2 * self.interval
        for destination in self.destinations_via(neighbour):
            self.remove_route(destination)
        if packet is not None:
            self.on_data(packet)
