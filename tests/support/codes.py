"""Seeded random codes, made and checked with stim alone."""

import random

import stim


def random_code(seed, *, css):
    """Its checks, with signs and in a mixed basis, of which some are redundant; and k."""
    rng = random.Random(seed)
    n = rng.randint(2, 9)
    k = rng.randint(1, n - 1)
    program = stim.Circuit(f"I {n - 1}")
    program.append("H", [q for q in range(n) if rng.random() < 0.5])
    for _ in range(rng.choice([n, 10 * n])):
        gate = rng.choice(["CX", "CX", "X", "Z"] + ["H", "S", "CZ"] * (not css))
        program.append(gate, rng.sample(range(n), 2 if gate[0] == "C" else 1))
    return mixed(program.to_tableau().to_stabilizers()[: n - k], rng), k


def mixed(checks, rng):
    found = [stim.PauliString(check) for check in checks]
    found += [stim.PauliString(len(found[0])) for _ in range(rng.choice([0, 1, len(found[0])]))]
    for _ in range(6 * (len(found) - 1)):
        a, b = rng.sample(range(len(found)), 2)
        found[a] *= found[b]
    return [str(check) for check in found]


def is_the_state_of(program, strings):
    """Whether they stabilize what the circuit prepares, with their signs, and nothing else."""
    paulis = [stim.PauliString(string) for string in strings]
    stim.Tableau.from_stabilizers(paulis, allow_redundant=True)
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit(program))
    return all(simulator.peek_observable_expectation(pauli) == 1 for pauli in paulis)
