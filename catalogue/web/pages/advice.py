"""What whoever runs the server can do about a search that is not complete."""

from collections.abc import Iterator

from catalogue.orbits.properties import COSTS
from catalogue.service.coverage import (
    LARGEST_CENSUS,
    QUICK_CENSUS,
    list_required_properties,
    listing_for,
    room_for,
    sizes_asked,
)
from catalogue.storage.filters import CLASS, Filter, Order
from catalogue.synthesis.objective import get_objective
from catalogue.web.service import Service


def advice(service: Service, wanted: Filter, order: Order) -> Iterator[tuple[str, str]]:
    """Commands, each with what it does."""
    low, high = sizes_asked(wanted)
    largest = max(service.local.complete_sizes(), default=1)
    quick = min(QUICK_CENSUS if high is None else high, QUICK_CENSUS)
    if max(low, largest + 1) <= quick:
        yield f"mer serve --complete {quick}", f"stores every orbit of up to {quick} qubits"
    if high is not None and max(low, largest + 1, QUICK_CENSUS + 1) <= high <= LARGEST_CENSUS:
        yield from listing_for(wanted, high)
        yield (
            f"mer campaign run census-{high} --census {high}",
            f"stores every orbit of up to {high} qubits{room_for(high)}",
        )
    kinds = service.tally(wanted)
    properties = list_required_properties(wanted, order)
    needed = set(properties) - COSTS.keys()
    if sizes := {kind.qubits for kind in kinds if kind.missing & needed}:
        yield (
            f"mer search --fill {_qubits(sizes)} --count",
            "computes the missing properties that are within reach",
        )
    for name in COSTS.keys() & properties:
        objective = get_objective(COSTS[name][0])
        sizes = {kind.qubits for kind in kinds if name in kind.missing}
        if small := {size for size in sizes if size <= objective.exact_qubits}:
            yield (
                f"mer search --fill {_qubits(small)} --{name.replace('_', '-')} 0.. --count",
                f"adds the exact {objective.noun}s of those sizes",
            )
        if large := {kind.qubits for kind in kinds if kind.qubits > objective.exact_qubits}:
            yield (
                f"mer campaign run circuits-{min(large)}-{max(large)} --circuits {_qubits(large)}",
                f"seeks the {objective.noun}s that are missing or not proved minimal",
            )
    unsure = {kind.qubits for kind in kinds if not kind.certified}
    if unsure and (wanted.ranges.keys() & {"mer_edges", CLASS} or order.field == "mer_edges"):
        name = f"tighter-{min(unsure)}-{max(unsure)}"  # A name stands for one range of sizes.
        yield (
            f"mer campaign run {name} --tighten {_qubits(unsure)} --time-limit 600",
            "works on the orbits that are not certified",
        )


def _qubits(sizes: set[int]) -> str:
    return f"--qubits {min(sizes)}" + (f"..{max(sizes)}" if len(sizes) > 1 else "")
