import adaptive_manet as manet


class WeakestBattery(manet.PathMetric):
    needs = ["energy"]

    def start(self) -> float:
        return float("inf")

    def extend(self, path: float, hop: manet.Hop) -> float:
        # A path is worth its weakest relay. The destination is on every path, and is no relay.
        return path if hop.is_last else min(path, hop.energy)

    def is_better(self, a: float, b: float) -> bool:
        return a > b
