"""Gates and layers of our circuits beside those of mqt.qecc, and the table of gates.

We get each state as a scrambled graph. The peer gets its checks, as sparse as their definition.
Its layers are counted with each gate as early as the order on its qubits allows.
"""

import argparse
import multiprocessing
import os
import random
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from itertools import combinations
from multiprocessing.connection import Connection
from statistics import median

import networkx as nx
import numpy as np
import stim
from measuring import print_machine, timed

from catalogue import circuit, erdos_renyi, solve
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.states import known_codes
from catalogue.core.states.codes import Code, css_code

ROW = "{:<20} {:>6}  {:<28} {:>6} {:>6} {:>8}  {}"
GOALS = ("gates", "depth")
START_SECONDS = 120


def hamming(bits: int) -> Code:
    """Column q of the check matrix is q + 1 in binary."""
    n = (1 << bits) - 1
    checks = [[q for q in range(n) if q + 1 >> bit & 1] for bit in range(bits)]
    return css_code(n, checks, checks)


def reed_muller(order: int, bits: int) -> Code:
    """The checks are the monomials up to that degree."""
    masks = [
        sum(1 << b for b in some) for d in range(order + 1) for some in combinations(range(bits), d)
    ]
    checks = [[q for q in range(1 << bits) if q & mask == mask] for mask in masks]
    return css_code(1 << bits, checks, checks)


def bicycle(rows: int) -> Code:
    """With the polynomials of the gross code, on a smaller torus (Bravyi et al., 2024)."""
    return known_codes.bicycle(rows, 6, [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])


def random_state(qubits: int) -> Code:
    rows = from_graph6(erdos_renyi(qubits, 0.5)).rows
    letters = [
        ["X" if u == v else "_Z"[row >> u & 1] for u in range(qubits)] for v, row in enumerate(rows)
    ]
    return Code(list(map("".join, letters)), [], [])


STATES: dict[str, Callable[[], Code]] = {
    "five-qubit": known_codes.five_qubit,
    "steane": known_codes.steane,
    "shor": known_codes.shor,
    "hamming-15": partial(hamming, 4),
    "golay": known_codes.golay,
    "surface:5": partial(known_codes.surface, 5),
    "hamming-31": partial(hamming, 5),
    "toric:5": partial(known_codes.toric, 5),
    "reed-muller-64": partial(reed_muller, 2, 6),
    "bicycle-72": partial(bicycle, 6),
    "bicycle-108": partial(bicycle, 9),
    "surface:11": partial(known_codes.surface, 11),
    "gross": known_codes.gross,
    "random-100": partial(random_state, 100),
}


def scrambled(generators: list[str], rng: random.Random) -> str:
    """A random member of the state's orbit, in a random numbering."""
    graph = from_graph6(solve(generators, time_limit=0).input)
    n = len(graph)
    return to_graph6(graph.after(rng.choices(range(n), k=10 * n)), rng.sample(range(n), n))


def independent(strings: list[str]) -> list[str]:
    """Without those that are products of earlier ones, which the peer does not take."""
    span: dict[int, int] = {}
    kept = []
    for string in strings:
        row = int("".join(f"{max('_XZY'.find(letter), 0):02b}" for letter in string), 2)
        while (top := row.bit_length()) in span:
            row ^= span[top]
        if row:
            span[top] = row
            kept.append(string)
    return kept


def is_css(generators: list[str]) -> bool:
    return all(set(g) <= set("X_") or set(g) <= set("Z_") for g in generators)


def synthesized(generators: list[str], goal: str, rollout: int) -> stim.Circuit:
    """By the peer's method for CSS states, or else by its method for any stabilizer code."""
    from mqt.qecc import CSSCode, StabilizerCode
    from mqt.qecc import circuit_synthesis as peer

    if is_css(generators):
        xs = [g for g in generators if "X" in g]
        checks = np.array([[letter == "X" for letter in g] for g in xs], dtype=np.int8)
        code = CSSCode(Hx=checks, x_distance=1, z_distance=1)
        made = peer.heuristic_prep_circuit(code, optimize_depth=goal == "depth", rollout=rollout)
        return made.circ.to_stim_circuit()
    config = peer.SynthesisConfig(optimization_criterion=goal, rollout=rollout)
    any_code = StabilizerCode([g.replace("_", "I") for g in generators], distance=1)
    return peer.synthesize_encoding_circuit(any_code, config).to_stim_circuit()


def counted(made: stim.Circuit, generators: list[str]) -> tuple[int, int, str]:
    """Gates, layers and a remark. Swaps are free, and signs are not held against the peer."""
    count, depths = 0, Counter[int]()
    for step in made.flattened():
        if stim.gate_data(step.name).is_two_qubit_gate:
            for u, v in ([target.value for target in pair] for pair in step.target_groups()):
                if step.name == "SWAP":
                    depths[u], depths[v] = depths[v], depths[u]
                else:
                    count += 1
                    depths[u] = depths[v] = max(depths[u], depths[v]) + 1
    simulator = stim.TableauSimulator()
    simulator.do(made)
    is_right = all(simulator.peek_observable_expectation(stim.PauliString(g)) for g in generators)
    return count, max(depths.values(), default=0), "" if is_right else "ANOTHER STATE"


def peer_process(pipe: Connection, generators: list[str], goal: str, rollout: int) -> None:
    warnings.filterwarnings("ignore", "Initializing FaultyStatePrepCircuit")
    small = known_codes.steane() if is_css(generators) else known_codes.five_qubit()
    synthesized(
        independent(small.logical_zero()), goal, 0
    )  # Importing and compiling are not timed.
    pipe.send("started")
    try:
        seconds, made = timed(synthesized, generators, goal, rollout)
        gates, layers, remark = counted(made, generators)
        pipe.send((gates, layers, f"{seconds:.1f}", remark))
    except Exception as error:
        pipe.send(("-", "-", "-", f"failed: {error!r:.70}"))


def peer_result(generators: list[str], goal: str, rollout: int, cap: float) -> tuple | None:
    """None if it takes longer than the cap."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=peer_process, args=(theirs, generators, goal, rollout))
    process.start()
    theirs.close()
    try:
        has_started = ours.poll(START_SECONDS) and ours.recv()
        return ours.recv() if has_started and ours.poll(cap) else None
    except EOFError:
        return "-", "-", "-", "died"
    finally:
        process.kill()
        process.join()


def compare(name: str, options: argparse.Namespace) -> None:
    code = STATES[name]()
    generators = independent(code.logical_zero())
    graph = scrambled(generators, random.Random(options.seed))

    def show(method: str, *result: object) -> None:
        print(ROW.format(name, len(generators), method, *result).rstrip(), flush=True)

    for goal in GOALS:
        seconds, found = timed(
            circuit, graph, optimize=goal, time_limit=options.seconds, seed=options.seed
        )
        remark = f"from {found.mer_edges} edges" + ", gates proved" * found.gates_certified
        show(f"mer, {goal}", found.gate_count, found.gate_depth, f"{seconds:.1f}", remark)
        for rollout in sorted(options.rollouts):
            result = peer_result(generators, goal, rollout, options.cap)
            late = (
                "-",
                "-",
                f">{options.cap:g}",
                "" if rollout == max(options.rollouts) else "deeper rollouts skipped",
            )
            show(f"mqt.qecc, {goal}, rollout {rollout}", *result or late)
            if result is None:
                break


def table() -> None:
    """In an empty MER_HOME, so that the table is built."""
    graphs = [erdos_renyi(10, 0.5, seed=seed) for seed in range(200)]
    first, *others = [solve(g) for g in graphs if nx.is_connected(nx.from_graph6_bytes(g.encode()))]
    print(f"building the table on 10 qubits: {timed(circuit, first, optimize='gates')[0]:.1f} s")
    times = [1000 * timed(circuit, answer, optimize="gates")[0] for answer in others]
    print(f"an answer from it: median {median(times):.0f} ms, most {max(times):.0f} ms", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    rows = ["table", *STATES]
    parser.add_argument(
        "--rows", nargs="+", choices=rows, default=rows, metavar="ROW", help=" ".join(rows)
    )
    parser.add_argument("--seconds", type=float, default=60, help="our limit for each goal")
    parser.add_argument("--cap", type=float, default=60, help="the limit for each call of the peer")
    parser.add_argument(
        "--rollouts", type=int, nargs="*", default=[0, 1, 2], help="the peer's; none leaves it out"
    )
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    if options.rollouts:
        try:
            print(f"mqt.qecc {version('mqt.qecc')}")
        except PackageNotFoundError:
            parser.error("mqt.qecc is missing. Install the extra `bench`, or give --rollouts alone")
    with tempfile.TemporaryDirectory() as home:
        os.environ["MER_HOME"] = home
        for name, goal in (("steane", "gates"), ("steane", "depth"), ("surface:5", "gates")):
            circuit(name, optimize=goal, time_limit=1)  # Compiling is not timed.
        if "table" in options.rows:
            table()
        print(ROW.format("state", "qubits", "method", "gates", "layers", "seconds", "").rstrip())
        for name in options.rows:
            if name != "table":
                compare(name, options)


if __name__ == "__main__":
    main()
