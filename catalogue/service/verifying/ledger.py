"""What has become of each field of a claim. One that nothing has dealt with is not checked."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from catalogue.core.errors import FalseClaimError
from catalogue.core.graphs.graph import Graph
from catalogue.proof.claims import is_same


@dataclass
class Ledger:
    claim: Mapping[str, Any]
    given: Graph
    # A graph of the same orbit, and what the checker has proved of that orbit's edges.
    mer: Graph
    proved_bound: int
    deadline: float
    checked: set[str]
    recomputed: set[str] = field(default_factory=set)
    # The fields that say something of the state which is neither confirmed nor refuted, and why.
    open: dict[str, str] = field(default_factory=dict)

    def states(self, *names: str) -> list[str]:
        """Those of the fields that are still to be checked. Null states nothing."""
        done = self.checked | self.recomputed
        return [name for name in names if self.claim.get(name) is not None and name not in done]

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    def confirm(self, name: str) -> None:
        self.recomputed.add(name)
        self.open.pop(name, None)

    def compare(self, name: str, value: object) -> None:
        """With the value that was computed again, unless that is None."""
        if value is not None and self.states(name):
            stated = self.claim[name]
            require(
                is_same(stated, value), f"{name} is given as {stated!r:.60}, and is {value!r:.60}"
            )
            self.confirm(name)


def require(condition: object, fault: str) -> None:
    if not condition:
        raise FalseClaimError(fault)
