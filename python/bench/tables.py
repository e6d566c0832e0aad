"""The two tables of docs/python.md that `make bench` measures. The argument names one."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import adaptive_manet as manet
from adaptive_manet._programs import SIMULATOR

FLOODING = Path(__file__).parents[2] / "examples/python/flooding.py"


class Hops(manet.PathMetric):
    """The twin of plain AODV's BestPath."""

    def start(self) -> float:
        return 0

    def extend(self, path: float, hop: manet.Hop) -> float:
        return path + 1

    def is_better(self, a: float, b: float) -> bool:
        return a < b


def cost(*flags: str) -> tuple[float, object]:
    """The CPU seconds of a run with Python's start, and what it sent."""
    before = os.times()
    result = json.loads(subprocess.check_output([SIMULATOR, *flags]))
    after = os.times()
    seconds = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return seconds, (result["events"], result["control_bytes"], result["delay_mean_ms"])


def twins() -> None:
    flooding = [f"--protocol={FLOODING}:Flooding"], ["--protocol=tutorial"]
    hops = [f"--protocol={__file__}:Hops"], ["--protocol=plain-aodv", "--set=BestPath=true"]
    print("| Protocol | Network | Rust, s | Python, s | Python / Rust |\n|---|---|---|---|---|")
    for title, (ours, twin), network in [
        ("Flooding", flooding, "mobile50"),
        ("Flooding", flooding, "grid36"),
        ("A path metric", hops, "mobile50"),
        ("A path metric", hops, "mobile100"),
    ]:
        rust, sent = cost(*twin, f"--scenario={network}")
        python, also_sent = cost(*ours, f"--scenario={network}", f"--python={sys.executable}")
        if sent != also_sent:
            sys.exit(f"bench: {title} and its twin differ in {network}")
        print(f"| {title} | {network} | {rust:.2f} | {python:.2f} | {python / rust:.2f} |")


def decisions() -> None:
    print("| Network | Interface | Decisions | In a second |\n|---|---|---|---|")
    for network in ("mobile50", "mobile100"):
        for interface in ("PettingZoo", "Gymnasium"):
            env = manet.env(scenario=network, radio="disk")
            view, count, start = env.shared(), 0, time.perf_counter()
            for episode in range(5):
                env.reset(seed=episode)
                while env.result is None:
                    count += 1
                    if interface == "Gymnasium":
                        view.step(0)
                    else:
                        env.last()
                        env.step(0)
            rate = count / (time.perf_counter() - start)
            print(f"| {network} | {interface} | {count:,} | {rate:,.0f} |")


if __name__ == "__main__":
    {"twins": twins, "decisions": decisions}[sys.argv[1]]()
