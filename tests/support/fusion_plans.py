"""Carries out a fusion plan from its JSON, with no code of the product's."""

import networkx as nx
import pytest
import stim

from tests.support import plain


def carried_out(plan, seed):
    """The simulator afterwards, and how many outcomes were -1."""
    simulator, flips, minus = stim.TableauSimulator(seed=seed), [], 0
    for state in plan["resource_states"]:
        middle, left, right = state["qubits"]
        simulator.h(middle, left, right)
        simulator.cz(middle, left, middle, right)
        for qubit, word in zip(state["qubits"], state["gates"], strict=True):
            simulator.do(stim.Circuit("\n".join(f"{gate} {qubit}" for gate in word)))
    measured = [(f"Z{m['qubit']}", m["after_z"]) for m in plan["measurements"]]
    for fusion in sorted(plan["fusions"], key=lambda fusion: fusion["step"]):
        a, b = fusion["qubits"]
        measured += [(f"X{a}*Z{b}", fusion["after_xz"]), (f"Z{a}*X{b}", fusion["after_zx"])]
    for observable, qubits in measured:
        if simulator.measure_observable(stim.PauliString(observable)):
            flips, minus = flips + qubits, minus + 1
    simulator.z(*flips)
    return simulator, minus


def cost_of(plan):
    """Each fusion is repeated, with all that led to it, until it succeeds."""
    p, parts = plan["p_success"], [(set(s["qubits"]), 1, 0) for s in plan["resource_states"]]
    for fusion in sorted(plan["fusions"], key=lambda fusion: fusion["step"]):
        joined = [part for part in parts if part[0].intersection(fusion["qubits"])]
        qubits, states, fusions = zip(*joined, strict=True)
        parts = [part for part in parts if part not in joined]
        parts.append((set().union(*qubits), sum(states) / p, (sum(fusions) + 1) / p))
    return sum(part[1] for part in parts), sum(part[2] for part in parts)


def check(plan, centre):
    """The plan makes the central graph with its leaves, at the cost that it states."""
    target = nx.Graph(centre)
    target.add_edges_from((v, len(centre) + v) for v in centre)
    expected = plan["expected"]
    assert cost_of(plan) == pytest.approx((expected["resource_states"], expected["fusions"]))
    assert plain.edge_set(plain.from_g6(plan["target"])) == plain.edge_set(target)
    on = plan["outputs"]
    used = on + [m["qubit"] for m in plan["measurements"]]
    used += [qubit for fusion in plan["fusions"] for qubit in fusion["qubits"]]
    assert sorted(used) == list(range(3 * len(plan["resource_states"])))
    runs = [carried_out(plan, seed) for seed in range(6)]
    assert len(plan["fusions"]) < 3 or len({minus for _, minus in runs}) > 1
    (own := stim.TableauSimulator(seed=1)).do(stim.Circuit(plan["stim"]))
    for simulator in (own, *(simulator for simulator, _ in runs)):
        for v in target:
            generator = "*".join([f"X{on[v]}", *(f"Z{on[u]}" for u in target[v])])
            assert simulator.peek_observable_expectation(stim.PauliString(generator)) == 1
