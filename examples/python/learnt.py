"""The policy that train.py has learnt, as a protocol, and a random choice to set it against."""

import json
from pathlib import Path

import numpy as np
from scoring import FEATURES, features

import adaptive_manet as manet

# Read as the file is loaded, so that a study knows to make its runs again when the weights change.
NAMED = json.loads(Path(__file__).with_name("weights.json").read_text())
WEIGHTS = np.array([NAMED[name] for name in FEATURES])


class Learnt(manet.Policy):
    def act(self, observation: manet.Observation) -> int:
        return int(np.argmax(features(observation) @ WEIGHTS))


class Random(manet.Policy):
    def act(self, observation: manet.Observation) -> int:
        return self.random.randrange(observation["action_mask"].sum())
