"""The environments for PettingZoo, and their view for Gymnasium."""

from collections.abc import Callable
from typing import Any, ClassVar, SupportsIndex

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.utils import EzPickle
from numpy.typing import NDArray
from pettingzoo import AECEnv

from . import _agents, _lab
from ._declaration import node_number
from ._episode import Decision, Episode, Fate
from ._errors import Error
from ._policies import (
    MODE_FEATURES,
    MODES,
    NEIGHBOUR_FEATURES,
    NODE_FEATURES,
    SLOTS,
    Observation,
    checked_action,
    mode_observation,
    next_hop_observation,
)
from ._run import Prepared

#: Episodes draw their run numbers from here, so that those of studies stay unseen.
_RUNS = (1_000_000, 1_000_000_000)
_MOST_DRAWS = 10
_MOST_SLOTS = 512
_LARGEST = 1e9


def default_reward(fate: Fate) -> float:
    """1 for a packet that arrives at once, falling to 0 at a second's delay. -1 for a lost one."""
    return max(0.0, 1.0 - fate.delay) if fate.delivered else -1.0


def _box(*shape: int) -> spaces.Box:
    return spaces.Box(-_LARGEST, _LARGEST, shape, np.float32)


class _NodeEnv(AECEnv, EzPickle):  # type: ignore[misc]
    """Each node is an agent, and acts when the simulation comes to a decision of its."""

    _agent_class: ClassVar[str]

    def __init__(
        self,
        actions: int,
        features: Callable[[], dict[str, spaces.Space[Any]]],
        reward: Callable[[Fate], float],
        run: int | None,
        settings: dict[str, object],
    ) -> None:
        AECEnv.__init__(self)
        if settings.pop("render_mode", None) is not None:
            raise Error("it draws nothing, so render_mode must be None")
        # The fates of packets would be unknown at nodes with another protocol.
        if {"protocol", "otherprotocol"} & {key.lower() for key in settings}:
            raise Error("the agents are an environment's protocol, so it takes no other")
        self._prepared = Prepared(f"{_agents.__file__}:{self._agent_class}", settings)
        self._actions, self._reward, self._fixed_run = actions, reward, run
        self._generator = np.random.default_rng()
        self._episode: Episode | None = None
        self._decision: Decision | None = None
        self._rewarded: set[str] = set()
        self.render_mode = None
        self.possible_agents = [f"node_{number}" for number in range(self._prepared.nodes)]
        self.action_spaces = {agent: spaces.Discrete(actions) for agent in self.possible_agents}
        self.observation_spaces = {
            agent: spaces.Dict({**features(), "action_mask": spaces.Box(0, 1, (actions,), np.int8)})
            for agent in self.possible_agents
        }
        self.state_space = _box(len(self.possible_agents), 6)
        #: The episode's run number.
        self.run = 0
        #: manet-compare's result, once the episode has ended.
        self.result: dict[str, Any] | None = None
        #: The latest decision's `info`, and the sum of the rewards that came with it.
        self._news: tuple[dict[str, Any], float] = ({}, 0.0)

    def _observation(self, decision: Decision) -> Observation:
        raise NotImplementedError

    def _note(self, agent: str, decision: Decision) -> None:
        """An agent has decided."""

    def _credited(self, fate: Fate) -> list[str]:
        """The agents that get a packet's reward."""
        raise NotImplementedError

    def observation_space(self, agent: str) -> spaces.Dict:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> "spaces.Discrete[np.int64]":
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        """Starts an episode, with `options["run"]` or else a run number that it draws."""
        if seed is not None:
            self._generator = np.random.default_rng(seed)
        run = (options or {}).get("run", self._fixed_run)
        # A small network may need no decision at all, and an agent could do nothing with that.
        for _ in range(_MOST_DRAWS if run is None else 1):
            self._start(int(self._generator.integers(*_RUNS)) if run is None else run)
            if self._decision is not None:
                break

    def _start(self, run: int) -> None:
        self.run = run
        self.close()
        self.agents = self.possible_agents[:]
        self.rewards = dict.fromkeys(self.agents, 0.0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, dict[str, Any]] = {agent: {} for agent in self.agents}
        self.agent_selection = self.agents[0]
        self._skip_agent_selection = None
        self._rewarded, self.result = set(), None
        self._episode = Episode(self._prepared, self.run, self._actions)
        self._advance(self._episode, None)

    def step(self, action: SupportsIndex | None) -> None:
        if self._episode is None or not self.agents:
            raise Error("call reset, which starts an episode")
        if self._decision is None:
            self._was_dead_step(action)
            return
        if action is None:
            raise ValueError("None is an action only once the episode has ended")
        number = checked_action(action, self._actions)
        self._note(self.agent_selection, self._decision)
        self._cumulative_rewards[self.agent_selection] = 0.0
        self.infos[self.agent_selection] = {}
        self._advance(self._episode, number)

    def _advance(self, episode: Episode, action: int | None) -> None:
        decision, fates = episode.advance(action)
        # Only the rewards that were given are cleared, so that a step costs alike in any network.
        while self._rewarded:
            self.rewards[self._rewarded.pop()] = 0.0
        total = 0.0
        for fate in fates:
            agents = self._credited(fate)
            reward = float(self._reward(fate)) if agents else 0.0
            total += reward
            self._rewarded.update(agents)
            for agent in agents:
                self.rewards[agent] += reward
        for agent in self._rewarded:
            self._cumulative_rewards[agent] += self.rewards[agent]
        info: dict[str, Any] = {"fates": fates}
        if decision is None:
            self.result = episode.result
            self.truncations = dict.fromkeys(self.agents, True)
            self.agent_selection = self.agents[0]
            for line in episode.warnings.splitlines():
                _lab.warn(line)
        else:
            node = node_number(decision.address)
            self.agent_selection = self.possible_agents[node]
            neighbours = [node_number(address) for address in decision.neighbours]
            info.update(
                node=node, time=decision.time, packet=decision.packet, neighbours=neighbours
            )
        self._decision, self._news = decision, (info, total)
        self.infos[self.agent_selection] = info

    def observe(self, agent: str) -> Observation:
        """An agent that has no decision to make sees zeros."""
        if self._decision is not None and agent == self.agent_selection:
            return self._observation(self._decision)
        parts = self.observation_spaces[agent].items()
        return {name: np.zeros(space.shape or (), space.dtype) for name, space in parts}

    def state(self) -> NDArray[np.float32]:
        """Each node's true position and velocity, which no real node knows. Zeros after the end."""
        if self._episode is None or self._decision is None:
            return np.zeros(self.state_space.shape, np.float32)
        return np.array(self._episode.true_motion(), np.float32)

    def render(self) -> None:
        """It draws nothing. `replay` writes a run's log."""

    def close(self) -> None:
        """Ends the episode's process. `reset` starts another."""
        if self._episode is not None:
            self._episode.close()
        self._episode = self._decision = None

    def shared(self) -> "SharedPolicyEnv":
        """The Gymnasium view, in which one policy makes every node's decisions."""
        return SharedPolicyEnv(self)


class NextHopEnv(_NodeEnv):
    """The node that holds a packet chooses its next hop. See `env`."""

    metadata = {
        "name": "adaptive_manet_next_hop_v0",
        "render_modes": [],
        "is_parallelizable": False,
    }
    _agent_class = "NextHopAgent"

    def __init__(
        self,
        *,
        slots: int = SLOTS,
        reward: Callable[[Fate], float] = default_reward,
        run: int | None = None,
        **settings: object,
    ) -> None:
        EzPickle.__init__(self, slots=slots, reward=reward, run=run, **settings)
        if not isinstance(slots, int) or not 1 <= slots <= _MOST_SLOTS:
            raise Error(f"slots must be from 1 to {_MOST_SLOTS}, not {slots!r}")
        self._deciders: dict[int, list[str]] = {}

        def features() -> dict[str, spaces.Space[Any]]:
            table = _box(slots, len(NEIGHBOUR_FEATURES))
            return {"observation": table, "node": _box(len(NODE_FEATURES))}

        super().__init__(slots, features, reward, run, settings)

    def _observation(self, decision: Decision) -> Observation:
        return next_hop_observation(bytearray(decision.numbers), len(decision.neighbours))

    def _note(self, agent: str, decision: Decision) -> None:
        if decision.packet is not None:
            deciders = self._deciders.setdefault(decision.packet, [])
            if agent not in deciders:
                deciders.append(agent)

    def _credited(self, fate: Fate) -> list[str]:
        return self._deciders.pop(fate.packet, [])

    def close(self) -> None:
        super().close()
        self._deciders.clear()


class ModeEnv(_NodeEnv):
    """Each node chooses its mode of AMAHR. See `mode_env`."""

    metadata = {"name": "adaptive_manet_mode_v0", "render_modes": [], "is_parallelizable": False}
    _agent_class = "ModeAgent"

    def __init__(
        self,
        *,
        reward: Callable[[Fate], float] = default_reward,
        run: int | None = None,
        **settings: object,
    ) -> None:
        EzPickle.__init__(self, reward=reward, run=run, **settings)
        super().__init__(
            MODES, lambda: {"observation": _box(len(MODE_FEATURES))}, reward, run, settings
        )

    def _observation(self, decision: Decision) -> Observation:
        return mode_observation(bytearray(decision.numbers))

    def _credited(self, fate: Fate) -> list[str]:
        # A node's mode is how others find it, so the destination has a part in the fate too.
        return [self.possible_agents[fate.source], self.possible_agents[fate.destination]]


class SharedPolicyEnv(gymnasium.Env[Observation, SupportsIndex]):
    """One policy makes every node's decisions, in the order of time.

    A step's reward is that of the packets whose fates have become known since the last, each once.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, nodes: _NodeEnv) -> None:
        #: The PettingZoo environment, with the episode's `run` and `result`.
        self.nodes = nodes
        self.observation_space: spaces.Space[Any] = nodes.observation_space(
            nodes.possible_agents[0]
        )
        self.action_space: spaces.Space[Any] = nodes.action_space(nodes.possible_agents[0])

    def _observe(self) -> Observation:
        return self.nodes.observe(self.nodes.agent_selection)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self.nodes.reset(seed, options)
        return self._observe(), self.nodes._news[0]

    def step(self, action: SupportsIndex) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if self.nodes.result is not None:  # Also where the whole episode had no decision.
            return self._observe(), 0.0, False, True, {"fates": []}
        self.nodes.step(action)
        info, reward = self.nodes._news
        return self._observe(), reward, False, self.nodes.result is not None, info

    def action_masks(self) -> NDArray[np.bool_]:
        """The mask, under the name that sb3-contrib's MaskablePPO asks for."""
        return self._observe()["action_mask"].astype(bool)

    def close(self) -> None:
        self.nodes.close()


def env(
    *,
    slots: int = SLOTS,
    reward: Callable[[Fate], float] = default_reward,
    run: int | None = None,
    **settings: object,
) -> NextHopEnv:
    """A PettingZoo AEC environment in which the node that holds a packet chooses its next hop.

    An episode is one run with the `settings`, which are those of `simulate`. An action is one of
    `slots` neighbours. Each node that chose for a packet gets `reward` of its fate. With `run`,
    every episode has that run number.
    """
    return NextHopEnv(slots=slots, reward=reward, run=run, **settings)


def mode_env(
    *, reward: Callable[[Fate], float] = default_reward, run: int | None = None, **settings: object
) -> ModeEnv:
    """The same, in which each node chooses its mode of AMAHR once in each `DecisionInterval`.

    A packet's source and destination get `reward` of its fate.
    """
    return ModeEnv(reward=reward, run=run, **settings)
