"""Both bounds on the edges of code states within the default time limit, and their check."""

import random
import time

import networkx as nx
from measuring import print_machine

from catalogue import solve, verify
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.formats.graph_like import as_named_graph

NAMES = ("surface:9", "surface:11", "surface:21", "toric:6", "toric:10", "gross")


def hamming(checks: int) -> nx.Graph:
    """The state of the Hamming code: each column of its check matrix joins its unit columns."""
    pairs = ((1 << bit, column) for column in range(1 << checks) for bit in range(checks))
    return nx.Graph((unit, column) for unit, column in pairs if unit & column and unit != column)


def scrambled(state: object) -> str:
    graph, rng = as_named_graph(state).graph, random.Random(0)
    return to_graph6(graph.after([rng.randrange(len(graph)) for _ in range(3 * len(graph))]))


def main() -> None:
    verify(solve("surface:9", time_limit=1).to_dict())
    states = {name: name for name in NAMES} | {f"Hamming, {2**r - 1}": hamming(r) for r in (5, 7)}
    for name, state in states.items():
        for form, given in (("as built", state), ("scrambled", scrambled(state))):
            answer = solve(given, threads=1)
            began = time.process_time()
            verdict = verify(answer.to_dict())
            seconds = time.process_time() - began
            print(
                f"{name}, {form}: {answer.lower_bound} to {answer.mer_edges} edges "
                f"({answer.evidence}); {verdict.status} in {seconds:.2f} s of CPU",
                flush=True,
            )


if __name__ == "__main__":
    print_machine()
    main()
