"""Greedy forwarding: each packet goes to the neighbour that is nearest to its destination."""

import adaptive_manet as manet


class Greedy(manet.NextHop):
    def choose(self, choice: manet.Choice) -> manet.Neighbour | None:
        best = max(choice.neighbours, key=lambda neighbour: neighbour.progress)
        return best if best.progress > 0 else None  # At a void, the packet waits.
