"""Learns to choose next hops on the ideal radio, by REINFORCE (Williams, 1992), from zero weights.

    python train.py [EPISODES]      # writes weights.json, which learnt.py reads
    manet-lab run learnt.toml       # measures it on 802.11

A packet's reward comes long after its decisions, and between those of other packets. So each
decision is kept under its packet's number until that packet's fate is known.
"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scoring import FEATURES, features

import adaptive_manet as manet

#: The packets whose gradients make one step, and the size of a step.
BATCH = 100
STEP = 0.05


def reward(fate: manet.Fate) -> float:
    """The ideal radio has no collisions, so a price on each hop stands in for them."""
    return max(0.0, 1.0 - fate.delay) - 0.02 * fate.hops if fate.delivered else -1.0


def train(episodes: int) -> NDArray[np.float64]:
    env = manet.env(scenario="mobile50", radio="disk", flowDuration=5).shared()
    generator = np.random.default_rng(1)
    weights, scale = np.zeros(len(FEATURES)), np.zeros(len(FEATURES))
    batch: list[tuple[float, NDArray[np.float64]]] = []
    for episode in range(episodes):
        observation, info = env.reset(seed=1 if episode == 0 else None)
        gradients: dict[int, NDArray[np.float64]] = {}
        has_ended = "packet" not in info
        while not has_ended:
            rows = features(observation)
            scores = rows @ weights
            chances = np.exp(scores - scores.max())
            chances /= chances.sum()
            action = int(np.argmax(scores + generator.gumbel(size=len(scores))))
            gradient = rows[action] - chances @ rows
            gradients[info["packet"]] = gradients.get(info["packet"], 0.0) + gradient
            observation, _, _, has_ended, info = env.step(action)
            known = (fate for fate in info["fates"] if fate.packet in gradients)
            batch += [(reward(fate), gradients.pop(fate.packet)) for fate in known]
            if len(batch) >= BATCH:
                rewards = np.array([each for each, _ in batch])
                ascent = (rewards - rewards.mean()) @ np.array([each for _, each in batch])
                scale = 0.99 * scale + 0.01 * ascent**2  # RMSProp
                weights += STEP * ascent / (np.sqrt(scale) + 1e-3)
                batch.clear()
        assert env.nodes.result is not None
        print(f"episode {episode + 1}: {env.nodes.result['delivery']:.1%} delivered", flush=True)
    env.close()
    return weights


if __name__ == "__main__":
    learnt = train(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
    named = dict(zip(FEATURES, learnt.round(3).tolist(), strict=True))
    Path(__file__).with_name("weights.json").write_text(json.dumps(named, indent=2) + "\n")
