"""The circuits on an entry's page. Viewing shows what is stored, and only a request seeks more."""

import json
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from fastapi import Query

from catalogue.core.errors import InputError, SolverError
from catalogue.formats.named import NamedGraph
from catalogue.render.drawing.chips import chip_picture
from catalogue.render.drawing.emitters import emission_picture
from catalogue.service.description import Description
from catalogue.service.wire import Seconds
from catalogue.synthesis.circuit import Circuit
from catalogue.synthesis.emitters.emission import Emission
from catalogue.synthesis.gates.objective import GATES
from catalogue.web.origins import CrossSiteError
from catalogue.web.pages.rendering import data_url
from catalogue.web.parameters import ChipText, EmissionOrder, Optimize, Placement
from catalogue.web.service import Service
from catalogue.web.solver_processes import BusyError


@dataclass(frozen=True)
class Asked:
    """The parameters of a page that ask for a circuit, or for more time on an open orbit."""

    optimize: Optimize = None
    chip: ChipText = None
    placement: Placement = None
    order: EmissionOrder = None
    time_limit: Annotated[Seconds, Query()] = None


class Shown(NamedTuple):
    gate_count: int
    gate_depth: int
    lower_bound: int
    # Whether the server could still improve it or prove it.
    is_due: bool = False
    # By format, as data URLs. Another search could give another circuit than the page describes.
    files: dict[str, str] | None = None


class Circuits(NamedTuple):
    by_goal: dict[str, Shown]
    # Why the one that was asked for is missing.
    failure: str = ""


class Built(NamedTuple):
    circuit: Circuit | Emission | None = None
    # As data URLs, by format. The picture is "svg".
    files: dict[str, str] | None = None
    failure: str = ""


def on_chip(service: Service, graph: NamedGraph, asked: Asked) -> Built:
    """The rest of the page is shown even if the chip is refused."""
    if not (asked.chip and asked.chip.strip()):
        return Built()
    try:
        chip = service.chip(asked.chip)
        found = service.circuit_for(
            graph, asked.optimize, service.limits.time_limit, chip=chip, placement=asked.placement
        )
        with service.room_for(len(chip.graph)):
            drawn = chip_picture(chip, found.placement or [], found.layers, graph.names, "svg")
    except (BusyError, CrossSiteError, InputError, SolverError) as error:
        return Built(failure=str(error))
    return _built(found, drawn)


def from_emitters(service: Service, graph: NamedGraph, asked: Asked) -> Built:
    if asked.order is None:
        return Built()
    try:
        found = service.emission_for(graph, asked.order, time_limit=service.limits.time_limit)
        with service.room_for(found.qubits):
            drawn = emission_picture(
                found.operations, found.order, found.emitters, graph.names, "svg"
            )
    except (BusyError, CrossSiteError, InputError, SolverError) as error:
        return Built(failure=str(error))
    return _built(found, drawn)


def _built(found: Circuit | Emission, drawn: str) -> Built:
    claim = json.dumps(found.to_dict() | {"circuit": found.text()}, separators=(",", ":"))
    more = {"json": data_url("application/json", claim), "svg": data_url("image/svg+xml", drawn)}
    return Built(found, _files(found) | more)


def sought(service: Service, graph: NamedGraph, optimize: str | None) -> Circuits:
    if optimize is None or optimize == "edges":
        return Circuits({})
    try:
        found = service.circuit_for(graph, optimize, service.limits.time_limit)
    except (BusyError, CrossSiteError, SolverError) as error:
        return Circuits({}, str(error))
    shown = Shown(found.gate_count, found.gate_depth, found.gate_lower_bound, files=_files(found))
    return Circuits({optimize: shown})


def _files(found: Circuit | Emission) -> dict[str, str]:
    return {format: data_url("text/plain", found.text(format)) for format in ("stim", "qasm")}


def with_stored(
    service: Service, graph: NamedGraph, entry: Description, circuits: Circuits
) -> Circuits:
    if "gates" in circuits.by_goal or entry.gate_count is None:
        return circuits
    if (kept := service.kept(GATES, graph, entry)) is None:
        return circuits
    layers, count, bound = kept.found
    is_due = kept.is_due(GATES, entry.qubits, service.limits.time_limit, 0)
    return circuits._replace(
        by_goal=circuits.by_goal | {"gates": Shown(count, len(layers), bound, is_due)}
    )
