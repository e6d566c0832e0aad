"""Protocols that are written in Python, in the simulator."""

import runpy
import sys
from pathlib import Path

import pytest
from support import DISK, SMALL, captures, command, figures, write

import adaptive_manet as manet


# Under fading, links fail to neighbours that are heard again.
@pytest.mark.parametrize("settings", [SMALL, dict(SMALL, fading="nakagami", packetRate=20, run=2)])
def test_flooding_sends_what_its_rust_twin_sends(settings: dict) -> None:
    ours = manet.simulate("flooding.py:Flooding", interval=1, pcap="python", **settings)
    twin = manet.simulate("tutorial", Interval=1, pcap="rust", **settings)
    assert captures("python") == captures("rust")
    assert figures(ours) == figures(twin) and ours["link_failures"] > 0


def test_a_metric_of_hops_sends_what_aodv_sends_for_the_fewest() -> None:
    write(
        "hops.py",
        """
        class Hops(manet.PathMetric):
            def start(self): return 0
            def extend(self, path, hop): return path + 1
            def is_better(self, a, b): return a < b
        """,
    )
    manet.simulate("hops.py:Hops", pcap="python", **SMALL)
    manet.simulate("plain-aodv", BestPath=True, pcap="rust", **SMALL)
    assert captures("python") == captures("rust")


def diamond(busy: int = 1) -> dict[str, object]:
    """Nodes 1 and 2 can each relay from 0 to 3. One also has a heavy flow of its own."""
    places = ["0,0", "180,100", "180,-90", "360,0"]
    rows = [f"{node},{time},{place}" for node, place in enumerate(places) for time in (0, 99)]
    Path("places.csv").write_text("\n".join(["node,time,x,y", *rows]))
    Path("flows.csv").write_text(
        f"source,destination,start,stop,packetRate,payload\n{busy},0,1,9,150,1000\n0,3,12,20,5,64"
    )
    return dict(movementFile="places.csv", flowFile="flows.csv", start=1, stop=20)


def test_the_battery_metric_spares_the_weak_relay() -> None:
    assert len(Path("battery.py").read_text().splitlines()) <= 15
    relays = set()
    for busy in (1, 2):
        nodes = manet.simulate("battery.py:WeakestBattery", energy=100, **diamond(busy))["nodes"]
        stronger = min((1, 2), key=nodes["energy_j"].__getitem__)
        assert nodes["relayed"][stronger] == sum(nodes["relayed"]) == 40
        relays.add(stronger)
    assert relays == {1, 2}


def test_greedy_takes_the_relay_nearer_to_the_destination() -> None:
    result = manet.simulate("greedy.py:Greedy", **diamond())
    assert result["nodes"]["relayed"][1:3] == [0, 40]


def test_a_protocol_has_every_input_and_action() -> None:
    write(
        "all.py",
        """
        class All(manet.Protocol):
            needs = {"motion", "location", "energy", "queues", "routing_header"}
            times = manet.Parameter(1, bounds=(0, 9))
            is_on = manet.Parameter(False)

            def __init__(self):
                print("what it prints spoils nothing")
                assert self.is_on is (self.times == 3)
                self.node = manet.node_number(self.address)
                self.after(2, self.note, "cancelled").cancel()
                for _ in range(self.times):
                    self.after(2, self.once, self.now)

            def once(self, then):
                assert self.now - then == 2 and 0 < self.energy < 100 and self.queue >= 0
                assert 240 < self.radio.range < 260 and self.velocity == (0, 0, 0)
                self.note("once")
                self.set_role("end" if self.position[0] in (0, 360) else "relay")
                if self.node == 0:
                    self.send(self.address + 2, b"hello", kind="Hello")
                    self.after(8, self.send, self.address + 3, b"too far")
                    self.warn("a word of warning")

            def on_message(self, message):
                assert message.data == b"hello" and not message.is_broadcast and message.snr_db > 0
                self.note("heard")

            def on_data(self, packet):
                if packet.destination == self.address:
                    assert packet.routing_header[4:] == b"mine"
                    self.note("unwrapped")
                    return self.deliver(packet)
                if manet.node_number(packet.source) != 0 or not self.is_on:
                    return self.forward(packet, packet.destination)
                assert packet.destination_position[0] == 360
                packet.routing_header = bytes([packet.protocol, 0, 0, 4]) + b"mine"
                self.forward(packet, self.address + (2 if packet.is_local else 1))

            def on_arrived(self, packet): self.note("arrived")
            def on_overheard(self, packet): self.note("overheard")
            def on_frame(self, frame): self.note(f"acknowledged {frame.acknowledged}")
        """,
    )
    result = manet.simulate("all.py:All", times=3, is_on=True, energy=100, **diamond())
    notes, flows = result["own"]["Notes"], result["flows"]
    assert (notes["once"], notes["heard"], notes["unwrapped"]) == (12, 3, 40)
    assert notes["arrived"] == flows[0]["delivered"] and flows[1]["delivered"] == 40
    assert notes["overheard"] > 40 and notes["acknowledged True"] > 80 and "cancelled" not in notes
    assert result["own"]["messages"] == {"Hello": 3, "Message": 3}
    assert result["series"][-1]["roles"] == {"Role=end": 2, "Role=relay": 2}


FAULTS = [
    (
        "1 / 0",
        r'(?s)File "mine.py", line 7, in on_data.*ZeroDivisionError'
        r".*Mine failed at node \d+ \(10.0.0.\d+\), at [4-9]\.\d+ s",
    ),
    ("pass", "a packet was forgotten"),
    ("self.drop(packet); self.drop(packet)", "dropped or held already"),
    ("self.drop(packet, 'bored')", "a cause is one of no_route"),
    ("self.forward(packet, self.address)", "cannot be a neighbour"),
    ("self.position", 'takes "motion" in the class'),
    ("self.after(-1, print)", "0 or more seconds"),
    ("open('weights.json')", "weights.json is read during the run"),
    ("open('log.csv', 'a')", "log.csv would be lost"),
    ("self.forward(packet, 3)", "a neighbour is an address, and 3 is none"),
    ("self.every(1, print())", "a timer takes a function"),
    ("raise SystemExit", "SystemExit"),
]


@pytest.mark.parametrize(("code", "message"), FAULTS)
def test_an_exception_ends_the_run_with_its_place(code: str, message: str) -> None:
    write(
        "mine.py",
        f"""
        class Mine(manet.Protocol):
            def on_data(self, packet):
                if self.now < 2:
                    return self.drop(packet)
                {code}
        """,
    )
    with pytest.raises(manet.Error, match=message):
        manet.simulate("mine.py:Mine", **DISK)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("class Mine(manet.NextHop) pass", "(?s)line 2.*SyntaxError"),
        ("class Other(manet.NextHop): pass", "has no class Mine; it has Other"),
        ("class Mine: pass", "Mine is not a subclass"),
        ("class Mine(manet.PathMetric): start = 1", "must define extend and is_better"),
        ("class Mine(manet.Protocol): on_data = on_mesage = 1", "on_mesage would never be called"),
        ("class Mine(manet.NextHop): choose = 1; needs = {'speed'}", "not 'speed'"),
        ("class Mine(manet.NextHop): choose = 1; rate = manet.Parameter(1)", "rate is a flag"),
        ("class Mine(manet.NextHop): choose = 1; maxQueueLen = manet.Parameter(1)", "another name"),
        ("class Mine(manet.NextHop): choose = 1; k = manet.Parameter(-1)", "as a float"),
        ("class Mine(manet.NextHop): choose = lambda self, choice: 5", "which is no neighbour"),
        ("class Mine(manet.NextHop): choose = on_frame = 1", "only a Protocol has that"),
        ("open('greedy.py', 'w')", "greedy.py would be lost"),
        (
            "class Mine(manet.NextHop):\n choose = 1; k = manet.Parameter(1)\n"
            " def __init__(self): self.k = 2",
            "replaced the parameter k",
        ),
        ("manet.simulate('gpsr')", "if __name__ =="),
    ],
)
def test_a_faulty_class_is_refused_with_the_cause(code: str, message: str) -> None:
    write("mine.py", code)
    with pytest.raises(manet.Error, match=message):
        manet.simulate("mine.py:Mine", **DISK)


def test_a_study_has_the_traceback_of_a_failed_run_and_keeps_the_others() -> None:
    write(
        "mine.py",
        """
        class Mine(manet.NextHop):
            def choose(self, choice):
                assert choice.now < 5, "too late"
        """,
    )
    study = {"runs": 1, "settings": DISK, "protocol": ["mine.py:Mine", "gpsr"]}
    with pytest.raises(
        manet.MissingRuns, match="(?s)in choose.*too late.*Mine failed at node"
    ) as caught:
        manet.run_study(study)
    assert set(caught.value.results.runs["protocol"]) == {"gpsr"}


def test_a_run_repeats_exactly_whatever_it_draws_from() -> None:
    write(
        "mine.py",
        """
        import random
        BIAS = __import__("numpy").random.rand() / 100
        class Mine(manet.NextHop):
            def choose(self, choice):
                import numpy
                some = choice.neighbours[0]
                assert some == some.address and {some: 1}[choice.neighbours[0]] and some != None
                first = int(next(iter({str(each.address) for each in choice.neighbours})))
                drawn = self.random.random() + random.random() + numpy.random.rand()
                return first if drawn < 1 + 99 * BIAS else next(iter(set(choice.neighbours)))
        """,
    )
    results = [manet.simulate("mine.py:Mine", **DISK) for _ in range(3)]
    assert results[0] == results[1] == results[2] and results[0]["data_transmissions"] > 200


def test_a_class_is_named_by_itself_and_serves_the_other_nodes() -> None:
    write(
        "script.py",
        f"""
        from greedy import Greedy
        class Selfish(Greedy):
            def choose(self, choice): pass
        if __name__ == "__main__":
            for node in (0, 1):
                others = dict(otherProtocol=Selfish, otherNodes=node)
                print(manet.simulate(Greedy, **others, **{diamond()})["flows"][1]["delivered"])
        """,
    )
    assert command(sys.executable, "script.py").stdout == "0\n40\n"

    class Local(manet.NextHop):
        pass

    with pytest.raises(manet.Error, match="%%writefile"):
        manet.simulate(Local)


def test_check_passes_the_examples() -> None:
    assert len(manet.check(runpy.run_path("flooding.py")["Flooding"])) == 9
    assert len(manet.check(runpy.run_path("battery.py")["WeakestBattery"])) == 9
    greedy = runpy.run_path("greedy.py")["Greedy"]
    assert len(manet.check(greedy, skip=["delivers_flows_that_start_together"])) == 8


def test_check_names_each_trial_that_fails_and_passes_an_exception_on() -> None:
    flooding = runpy.run_path("flooding.py")["Flooding"]
    skip = ["delivers_flows_that_start_together", "accounts_for_every_packet_under_churn"]

    class Impatient(flooding):
        def hold(self, packet: manet.Packet) -> None:
            self.drop(packet)

    with pytest.raises(manet.Error, match="(?s)Impatient fails . of 7 .*- delivers_a_first_burst"):
        manet.check(Impatient, skip=skip)

    class Trusting(flooding):
        def reject(self) -> None:
            raise IndexError

    with pytest.raises(
        manet.Error, match="(?s)recovers_from_damaged.*IndexError.*at node"
    ) as caught:
        manet.check(Trusting, skip=skip)
    assert isinstance(caught.value.__cause__, IndexError)
    with pytest.raises(manet.Error, match="interval must be a time from 100ms"):
        manet.check(flooding, interval=0)
