"""Turns a protocol into the gates and measurements that make a state, signs included."""

import stim

from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import X, Z
from catalogue.core.states.gates import Words, shortened
from catalogue.core.states.pauli_gates import Gate, product_after
from catalogue.core.states.protocols import Protocol, emitters_of
from catalogue.core.states.stim_gates import generators
from catalogue.synthesis.compiling import Frames
from catalogue.synthesis.emitters.emission import Operation, stim_lines

# It stands where a photon's own gates will be.
_LAST = "I"


def operations_for(graph: Graph, protocol: Protocol, own: Words | None) -> list[Operation]:
    """Each photon then also gets its `own` gates."""
    n, frames, words = len(graph), Frames(), dict[int, list[str]]()
    on = {v: n + emitter for v, emitter in emitters_of(protocol).items()}
    gates = [step for step in protocol if isinstance(step, Gate)]
    for v, z in enumerate(product_after(graph, gates)):
        frames[v] = Z if z == X else X, z
    made, entangled = list[Operation](), {v for gate in gates for v in (gate.u, gate.v)}
    for step in reversed(protocol):
        if isinstance(step, Gate):
            photon, p, v, q = step
            made += [(name, (on[v],)) for name in frames.turn(v, q)]
            if photon in on:
                made += [(name, (on[photon],)) for name in frames.turn(photon, p)]
                made.append(("CZ", (on[photon], on[v])))
                continue
            frames[photon] = p, frames[photon][1]
            made.append(("CX", (on[v], photon)))
        else:
            made.append(("CX", (on[photon := step], photon)))
            made += [("H", (on[photon],)), ("M", (on[photon], photon))] * (photon in entangled)
        words[photon] = frames.finish(photon)
        made.append((_LAST, (photon,)))
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit("\n".join(stim_lines(_with_words(made, words)))))
    for v, generator in enumerate(generators(graph)):
        flip = ["Z"] * (simulator.peek_observable_expectation(generator) == -1)
        words[v] = shortened(words[v] + flip + (own[v] if own else []))
    return _with_words(made, words)


def _with_words(made: list[Operation], words: dict[int, list[str]]) -> list[Operation]:
    return [(gate, on) for name, on in made for gate in (words[on[0]] if name == _LAST else [name])]
