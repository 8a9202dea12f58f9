"""One time limit for the components of a graph."""

from collections.abc import Sequence

from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock


class SharedTimeLimit:
    """Shares a time limit among components above `untimed`. What one leaves, the next gets."""

    def __init__(self, seconds: float, components: Sequence[Graph], untimed: int) -> None:
        self._untimed = untimed
        self._waiting = sum(len(graph) > untimed for graph in components)
        self._seconds = float(seconds)
        self._deadline: float | None = None
        # What each one is sure to get.
        self.share = self._seconds / max(self._waiting, 1)

    def take(self, component: Graph) -> float:
        """The seconds for the component that is next."""
        if len(component) <= self._untimed:
            return self.share
        if self._deadline is None:
            self._deadline = clock.now() + self._seconds
        seconds = (self._deadline - clock.now()) / self._waiting
        self._waiting -= 1
        return max(seconds, self.share)
