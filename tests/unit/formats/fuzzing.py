"""Gives the readers damaged files, which may cause nothing but errors with a line and a cause.

The tests run a short seeded series. For a long run that seeks new paths, install atheris and run
`python -m tests.unit.formats.fuzzing CORPUS -max_total_time=300 -timeout=5`. The samples seed the
folder CORPUS, or with `-only=qasm` those whose names match that pattern.
"""

import contextlib
import io
import re
import sys
from pathlib import Path

PIECES = [bytes([byte]) for byte in b"\0\n\t \"',;:()[]{}<>#%*|=+-./\\e019XZ\xff"]


def samples():
    """By name, each as bytes."""
    import networkx as nx

    from tests.support import stabilizers
    from tests.unit.formats import test_graph_files, test_stored_codes, writers
    from tests.unit.formats.test_qasm import PROGRAMS
    from tests.unit.formats.test_reader import HOUSE, HOUSES

    program, both = stabilizers.graph_circuit(HOUSE), nx.DiGraph(HOUSE)
    found = {name: write(HOUSE) for name, write in (writers.WHOLE | writers.EDGES).items()}
    found |= {f"state {name}": write(program) for name, write in writers.STATES.items()}
    found |= {f"arcs {name}": write(both) for name, write in test_graph_files.DIRECTED.items()}
    found |= {f"code {name}": data for name, (data, _) in test_stored_codes.WHOLE.items()}
    found |= {f"code half {name}": data for name, data in test_stored_codes.HALVES.items()}
    found |= {f"qasm {i}": text for i, (text, _) in enumerate(PROGRAMS)}
    found |= {f"plain {name}": text for name, text in HOUSES.items()}
    found["plain notes"] = 'source,target,note\nion #1,b,"c;\nd"\n'
    found["state table"] = "name,pauli,sign\nK1,XZ,1\nK2,ZX,-1\n"
    return {name: d.encode() if isinstance(d, str) else d for name, d in found.items()}


def damaged(sample, rng):
    data = bytearray(sample)
    for _ in range(rng.randint(1, 3)):
        at, start = rng.randrange(len(data) + 1), rng.randrange(len(sample))
        pieces = rng.choices([*PIECES, sample[start : start + 12]], k=rng.randrange(3))
        data[at : at + rng.choice([0, 1, 2, 9999])] = b"".join(pieces)
    return bytes(data)


def read_in_every_way(data):
    from catalogue.core.errors import InputError
    from catalogue.formats.parsing.lines import LineSource
    from catalogue.formats.reader import InputFormat, read_graphs
    from catalogue.formats.readers.states.css import read_one
    from catalogue.formats.readers.weights import read_weights

    def source():
        return LineSource(io.BufferedReader(io.BytesIO(data)), id)

    named = list(InputFormat)[sum(data) % len(InputFormat)]
    for kind in {InputFormat.AUTO, named}:
        assert list(read_graphs(source(), kind, id))
    with contextlib.suppress(InputError):
        read_one(source(), "Hz") if len(data) % 2 else read_weights(source(), id)


if __name__ == "__main__":
    import atheris

    with atheris.instrument_imports(include=["catalogue.formats"]):
        import catalogue.formats.readers.states.qasm_program
        import catalogue.formats.readers.states.qasm_syntax
        import catalogue.formats.readers.weights
        import catalogue.formats.recognition  # noqa: F401
    only = "".join(word[6:] for word in sys.argv if word.startswith("-only="))
    Path(sys.argv[1]).mkdir(exist_ok=True)
    for number, (name, sample) in enumerate(samples().items()):
        if re.search(only, name):
            Path(sys.argv[1], str(number)).write_bytes(sample)
    atheris.Setup([word for word in sys.argv if not word.startswith("-only=")], read_in_every_way)
    atheris.Fuzz()
