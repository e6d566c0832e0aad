"""The environments for learning."""

import gc
import json
import os
import pickle
import sys
import tracemalloc
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import api_test, seed_test
from support import DISK, SMALL, command, figures, write

import adaptive_manet as manet

# PettingZoo's tests advise against what it does in its own games with masks.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:pettingzoo")
BOTH = pytest.mark.parametrize("make", [manet.env, manet.mode_env])


def play(
    env: manet.NextHopEnv | manet.ModeEnv, act: Callable[[manet.Observation], int]
) -> tuple[Counter, list[manet.Fate]]:
    """Each agent's rewards, and all fates."""
    rewards, fates = Counter(), []
    for agent in env.agent_iter():
        observation, reward, _, is_over, info = env.last()
        rewards[agent] += reward
        fates += info.get("fates", [])
        env.step(None if is_over else act(observation))
    return rewards, fates


@BOTH
def test_it_passes_the_tests_of_pettingzoo(make: Callable) -> None:
    api_test(make(**DISK), num_cycles=100)
    seed_test(lambda: make(**DISK), num_cycles=50)


@BOTH
def test_its_view_passes_the_tests_of_gymnasium(make: Callable) -> None:
    check_env(make(**DISK).shared(), skip_render_check=True)


@pytest.mark.parametrize(
    "settings", [dict(DISK, width=1500), dict(SMALL, packetRate=15, payload=3000)]
)
def test_the_fates_are_those_that_the_simulator_counts(settings: dict) -> None:
    env = manet.env(run=2, **settings)
    env.reset()
    generator = np.random.default_rng(1)
    _, fates = play(env, lambda seen: generator.integers(min(2, seen["action_mask"].sum())))
    arrived = [fate for fate in fates if fate.delivered]
    assert sorted(fate.packet for fate in fates) == list(range(env.result["offered"]))
    assert len(fates) > len(arrived) == env.result["delivered"] > 0
    assert 1000 * np.mean([fate.delay for fate in arrived]) == pytest.approx(
        env.result["delay_mean_ms"]
    )
    assert np.mean([fate.hops for fate in arrived]) == pytest.approx(
        env.result["hops_mean"], rel=0.01
    )


def line() -> dict[str, object]:
    """Four nodes in a row, and 20 packets from the first to the last."""
    rows = [f"{node},{time},{200 * node},0" for node in range(4) for time in (0, 99)]
    Path("places.csv").write_text("\n".join(["node,time,x,y", *rows]))
    Path("flows.csv").write_text("source,destination,start,stop,packetRate,payload\n0,3,4,9,4,64")
    return dict(movementFile="places.csv", flowFile="flows.csv", start=4, stop=9)


def test_a_node_sees_its_neighbours_and_is_rewarded_for_its_own_packets() -> None:
    env = manet.env(slots=3, reward=lambda fate: fate.hops, energy=50, **line())
    env.reset(seed=0)
    env.step(0)
    seen, *_, info = env.last()
    assert (env.agent_selection, info["neighbours"], info["packet"]) == ("node_1", [2, 0], 0)
    assert seen["action_mask"].tolist() == [1, 1, 0] and not seen["observation"][2].any()
    table = dict(zip(manet.NEIGHBOUR_FEATURES, seen["observation"][:2].T.tolist(), strict=True))
    assert table["progress"] == table["dx"] == [200, -200] and table["is_previous_hop"] == [0, 1]
    assert min(table["snr_db"]) > 5 and 40 < min(table["energy"]) < 50
    own = dict(zip(manet.NODE_FEATURES, seen["node"], strict=True))
    assert (own["goal_dx"], own["ttl"]) == (400, 64)
    assert env.state()[:, 0].tolist() == [0, 200, 400, 600]
    rewards, _ = play(env, lambda seen: 0)
    assert rewards == {"node_0": 60, "node_1": 60, "node_2": 0, "node_3": 0}


def test_the_view_gives_each_packets_reward_once() -> None:
    for action, total in [(0, pytest.approx(20, abs=0.5)), (15, -20)]:
        env = manet.env(**line()).shared()
        env.reset(seed=0)
        steps = [env.step(action)]
        while not steps[-1][3]:
            steps.append(env.step(action))
        assert sum(step[1] for step in steps) == total
    with pytest.raises(ValueError, match="from 0 to 15, not 16"):
        env.reset()
        env.step(16)


def test_what_a_node_sees_of_a_neighbour_is_as_old_as_its_beacon() -> None:
    env = manet.env(BeaconInterval=3, **DISK)
    env.reset(seed=1)
    errors = []
    while env.result is None:
        seen, *_, info = env.last()
        truth = env.state()[info["neighbours"][0]] - env.state()[info["node"]]
        errors.append(abs(seen["observation"][0, manet.NEIGHBOUR_FEATURES.index("dx")] - truth[0]))
        env.step(0)
    assert 2 < np.mean(errors) and max(errors) < 20 * 9


def test_an_episode_without_a_decision_ends() -> None:
    env = manet.env(**dict(DISK, width=50, height=50)).shared()
    env.reset(seed=1)
    assert env.step(0)[3] and env.nodes.result["delivery"] == 1


@pytest.mark.parametrize(("make", "base"), [(manet.env, "Policy"), (manet.mode_env, "ModePolicy")])
def test_a_policy_does_as_a_protocol_what_it_does_as_an_agent(make: Callable, base: str) -> None:
    rule = "int(abs(seen['observation']).sum()) % min(3, seen['action_mask'].sum())"
    write("mine.py", f"class Mine(manet.{base}):\n def act(self, seen): return {rule}")
    env = make(**SMALL)
    env.reset(options={"run": 3})
    play(env, lambda seen: eval(rule))
    assert figures(env.result) == figures(manet.simulate("mine.py:Mine", run=3, **SMALL))


def test_the_chosen_mode_is_in_force() -> None:
    for action in range(3):
        env = manet.mode_env(**DISK)
        env.reset(seed=1)
        modes = []
        play(
            env,
            lambda seen, action=action, modes=modes: modes.append(seen["observation"][0]) or action,
        )
        assert set(modes[-12:]) == {action + 1}
        assert ("Update" in env.result["own"]["messages"]) == (action > 0)


def test_resets_leave_nothing_behind() -> None:
    def held() -> tuple[int, int]:
        children = Path(f"/proc/self/task/{os.getpid()}/children")
        return len(os.listdir("/proc/self/fd")), len(children.read_text().split())

    gc.collect()
    before, env, sizes = held(), manet.env(**DISK), []
    tracemalloc.start()
    for episode in range(15):
        env.reset(seed=episode)
        if episode % 2:
            play(env, lambda seen: 0)
        gc.collect()
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(sizes[10:]) < max(sizes[:5]) + 20_000
    del env
    gc.collect()
    assert held() == before


@pytest.mark.parametrize(
    "vector", [gymnasium.vector.SyncVectorEnv, gymnasium.vector.AsyncVectorEnv]
)
def test_several_run_at_once(vector: type) -> None:
    alone = pickle.loads(pickle.dumps(manet.env(**DISK))).shared()
    expected = [alone.reset(seed=5)[0], *(alone.step(0)[0] for _ in range(10))]
    several = vector([lambda: manet.env(**DISK).shared()] * 3)
    seen = [several.reset(seed=[4, 5, 6])[0], *(several.step([0, 0, 0])[0] for _ in range(10))]
    while not several.step([0, 0, 0])[3].any():
        pass
    assert several.step([0, 0, 0])[0]["action_mask"].any(axis=1).any()
    several.close()
    assert all(
        (a["observation"][1] == b["observation"]).all() for a, b in zip(seen, expected, strict=True)
    )
    assert (seen[0]["observation"][0] != seen[0]["observation"][1]).any()


def test_a_mistake_is_refused_before_any_episode() -> None:
    with pytest.raises(manet.Error, match="the nearest is maxSpeed"):
        manet.env(maxSped=3)
    with pytest.raises(manet.Error, match="takes no other"):
        manet.mode_env(otherProtocol="plain-aodv", otherCount=4)
    with pytest.raises(manet.Error, match="call reset"):
        manet.env(render_mode=None, **DISK).step(0)


def test_the_example_learns_to_make_progress_and_runs_in_a_study() -> None:
    Path("weights.json").unlink()
    done = command(sys.executable, "train.py", "1")
    assert done.returncode == 0, done.stderr
    weights = json.loads(Path("weights.json").read_text())
    assert weights["progress"] > 0.5
    learnt, drawn = (manet.simulate(f"learnt.py:{name}", **DISK) for name in ("Learnt", "Random"))
    assert learnt["data_transmissions"] < drawn["data_transmissions"]
    assert "160 to make" in command("manet-lab", "run", "learnt.toml", "--dry-run").stdout
