"""Stabilizer states in stim, with no code of the product's."""

import random

import stim

from tests.support import plain


def canonical(program):
    """Equal for two circuits exactly if they prepare one state."""
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit(str(program)))
    return [str(generator) for generator in simulator.canonical_stabilizers()]


def graph_circuit(graph):
    program = stim.Circuit()
    program.append("H", range(len(graph)))
    program.append("CZ", [vertex for edge in graph.edges for vertex in edge])
    return program


def gate_circuit(words):
    return stim.Circuit("\n".join(f"{gate} {q}" for q, word in enumerate(words) for gate in word))


def state_of(answer):
    return canonical(
        graph_circuit(plain.from_g6(answer["input"])) + gate_circuit(answer["local_cliffords"])
    )


def random_circuit(seed, most=9):
    """From product states to well mixed ones."""
    rng = random.Random(seed)
    n = rng.randint(1, most)
    program = stim.Circuit(f"I {n - 1}")
    for _ in range(rng.choice([n, 4 * n, 20 * n])):
        gate = rng.choice(["H", "H", "S", "X", "Z", "SQRT_X", *["CX", "CY", "CZ"] * (n > 1)])
        program.append(gate, rng.sample(range(n), 2 if gate[0] == "C" else 1))
    return program


def mixed_generators(program, seed):
    rng, found = random.Random(seed), [stim.PauliString(g) for g in canonical(program)]
    for _ in range(4 * (len(found) - 1)):
        a, b = rng.sample(range(len(found)), 2)
        found[a] *= found[b]
    return [str(generator) for generator in found]
