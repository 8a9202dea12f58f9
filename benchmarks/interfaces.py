"""Times each feature through Python, the command and HTTP: `python benchmarks/interfaces.py`.

Each row has a small input and one ten times larger. The first call compiles and stores, so the
table shows the median of the later calls. Searches get a fixed `effort` in place of a time limit.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import httpx
from measuring import print_machine, timed

from catalogue import Catalogue, erdos_renyi, verify

MER = sys.executable, "-m", "catalogue"
REPETITIONS, EFFORT = 3, 100


class Feature(NamedTuple):
    """The same request in each interface. `{}` in a command stands for the input."""

    inputs: tuple[str, str]
    call_python: Callable[[Catalogue, str], object]
    command: str
    route: str | None


def list_features() -> dict[str, Feature]:
    graphs, grids = (erdos_renyi(12, 0.3), erdos_renyi(120, 0.03)), ("grid:3x4", "grid:10x12")
    work = f"effort={EFFORT}"
    return {
        "lookup": Feature(graphs, Catalogue.lookup, "lookup {}", "lookup?graph6="),
        "describe": Feature(graphs, Catalogue.describe, "describe {}", "describe?graph6="),
        "search": Feature(
            ("6", "8"),
            lambda opened, qubits: list(opened.search(qubits=int(qubits))),
            "search --qubits {} --json",
            "search?limit=500&qubits=",
        ),
        "cite": Feature(grids, Catalogue.cite, "cite {}", "citation?graph6="),
        "verify": Feature(grids, lambda opened, g: verify(opened.certificate(g)), "", None),
        "circuit": Feature(graphs, Catalogue.circuit, "circuit {}", "circuit?graph6="),
        "gates": Feature(
            graphs,
            partial(Catalogue.circuit, optimize="gates", effort=EFFORT),
            f"circuit {{}} --optimize gates --{work}",
            f"circuit?optimize=gates&{work}&graph6=",
        ),
        "chip": Feature(
            grids,
            partial(Catalogue.circuit, chip="heavy-hex:9", effort=EFFORT),
            f"circuit {{}} --chip heavy-hex:9 --{work}",
            f"circuit?chip=heavy-hex:9&{work}&graph6=",
        ),
        "emitters": Feature(
            grids,
            partial(Catalogue.emitters, effort=EFFORT),
            f"emitters {{}} --{work}",
            f"emitters?{work}&graph6=",
        ),
    }


def measure_median(call: Callable[[], object]) -> float:
    return median([timed(call)[0] for _ in range(REPETITIONS + 1)][1:])


def run_command(*arguments: str, stdin: str = "") -> None:
    subprocess.run([*MER, *arguments], input=stdin, text=True, check=True, capture_output=True)


def fetch_route(client: httpx.Client, route: str, value: str) -> None:
    url = httpx.URL(route)
    client.get(url.copy_set_param([*url.params][-1], value)).raise_for_status()


def print_table(opened: Catalogue, client: httpx.Client) -> None:
    print(f"{'milliseconds':<18}{'Python':>9}{'command':>9}{'HTTP':>9}")
    for name, feature in list_features().items():
        for size, value in zip(("small", "large"), feature.inputs, strict=True):
            words = [value if word == "{}" else word for word in feature.command.split()]
            calls: list[Any] = [partial(feature.call_python, opened, value)]
            if words:
                calls.append(partial(run_command, *words))
            else:
                claim = json.dumps(opened.certificate(value))
                calls.append(partial(run_command, "verify", "-", stdin=claim))
            calls += [partial(fetch_route, client, feature.route, value)] if feature.route else []
            cells = "".join(f"{1000 * measure_median(call):9.0f}" for call in calls)
            print(f"{f'{name}, {size}':<18}{cells}", flush=True)


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as os.environ["MER_HOME"], Catalogue() as opened:
        opened.search(qubits=(2, 8), complete=True)
        server = subprocess.Popen([*MER, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True)
        try:
            address = next(
                m[0] for line in server.stderr if (m := re.search(r"http://[\d.]+:\d+", line))
            )
            with httpx.Client(base_url=f"{address}/api/v1", timeout=600, trust_env=False) as client:
                print_table(opened, client)
        finally:
            server.terminate()
            server.wait()
            run_command("db", "stop")


if __name__ == "__main__":
    main()
