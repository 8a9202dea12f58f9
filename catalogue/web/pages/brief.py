"""Orbits that have no full entry here: those that come with the program, and too large ones."""

import json
from functools import cache
from typing import Any

from fastapi.responses import HTMLResponse

from catalogue.census import published
from catalogue.core.errors import NotStoredError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.answers.answer import Entry
from catalogue.web.pages.rendering import data_url, page


@cache
def _hardest() -> list[dict[str, Any]]:
    """Each certificate's input is its MER, so there is no sequence to replay."""
    found = (each for n in published.sizes() for each in published.hardest_certificates(n))
    return [
        each | {"file": data_url("application/json", json.dumps(each))}
        for each in found
        if from_graph6(each["input"]).edge_count == each["lower_bound"]
    ]


def hardest_page(qubits: int) -> HTMLResponse:
    if not (found := [each for each in _hardest() if each["qubits"] == qubits]):
        raise NotStoredError(f"the program carries no census of {qubits} qubits")
    return page("hardest", qubits=qubits, certificates=found)


def published_page(name: str) -> HTMLResponse | None:
    """If it is the graph6 or the label of one of the hardest orbits."""
    for each in _hardest():
        if name in (each["input"], each["label"]):
            return page("brief", entry=each, certificate=each["file"])
    return None


def oversized_page(entry: Entry, most: int) -> HTMLResponse:
    file = data_url("text/plain", entry.mer + "\n")
    return page("brief", entry=entry, certificate=None, file=file, most=most)
