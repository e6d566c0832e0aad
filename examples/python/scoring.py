"""How the learnt policy rates each neighbour: a weighted sum of a few features."""

import numpy as np
from numpy.typing import NDArray

import adaptive_manet as manet

RANGE = 250.0
FEATURES = ("progress", "is nearer", "length", "is at the edge", "has left", "is previous", "queue")

PROGRESS, DX, VX, AGE, QUEUE, PREVIOUS = map(
    manet.NEIGHBOUR_FEATURES.index, ("progress", "dx", "vx", "age", "queue", "is_previous_hop")
)


def features(observation: manet.Observation) -> NDArray[np.float64]:
    """A row for each neighbour. The slots that are filled come first."""
    table = observation["observation"][: observation["action_mask"].sum()].astype(np.float64)
    # Where the neighbour is by now, if it has kept its velocity since its beacon.
    offset = table[:, DX : DX + 3] + table[:, VX : VX + 3] * table[:, AGE, None]
    length = np.sqrt((offset * offset).sum(axis=1)) / RANGE
    progress = table[:, PROGRESS] / RANGE
    columns = [
        progress,
        progress > 0,
        length,
        length > 0.9,
        length > 1,
        table[:, PREVIOUS],
        np.log1p(table[:, QUEUE]),
    ]
    return np.array(columns).T
