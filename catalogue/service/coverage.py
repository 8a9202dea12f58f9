"""Whether a search's result holds every orbit that it asks about."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.core.errors import InputError
from catalogue.orbits.properties import COSTS, PROPERTIES
from catalogue.storage.filters import CLASS, UNDECIDED_SCHMIDT, Filter, Order
from catalogue.storage.tables import census_table, search_table
from catalogue.synthesis.objective import get_objective

# Up to here a search fills the catalogue itself. Beyond, that takes a campaign.
QUICK_CENSUS, LARGEST_CENSUS = 10, 16
_BYTES_AN_ORBIT = 241
_TIMES = ("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1)


class Coverage(NamedTuple):
    # Whether every connected orbit that fits is listed.
    complete: bool
    # The stored orbits of the sizes asked for that lack a property of the filter or the order.
    lacking: int
    # The same in words, with no advice.
    note: str


def sizes_asked(wanted: Filter) -> tuple[int, int | None]:
    """A single qubit counts only if a range names it. A connected graph has n - 1 edges or more."""
    low, high = wanted.ends("qubits")
    edges = (wanted.ends(name)[1] for name in ("mer_edges", "edges_at_min_depth"))
    limits = [
        limit for limit in (high, *(e if e is None else e + 1 for e in edges)) if limit is not None
    ]
    return 2 if low is None else max(low, 1), min(limits, default=None)


def list_required_properties(wanted: Filter, order: Order) -> list[str]:
    """Return the properties that a search filters on or sorts by."""
    return [name for name in PROPERTIES if name in (*wanted.properties, order.field)]


def coverage(connection: Connection, wanted: Filter, order: Order) -> Coverage:
    (low, high), needed = sizes_asked(wanted), wanted.properties
    largest = max(census_table.complete_sizes(connection), default=1)
    stored = search_table.counts(connection, wanted)
    lacking = sum(kind.orbits for kind in stored if kind.missing.intersection(needed))
    at_size = search_table.counts(connection, Filter.of(qubits=wanted.ends("qubits")))
    faults = []
    if high is None or (high > largest and high >= low):
        faults.append(
            f"every connected orbit on 2 to {largest} qubits is stored, and above that only what "
            "the catalogue has been given"
            if largest > 1
            else "no size is stored in full, so this lists only what the catalogue has been given"
        )
    elif low == 1 <= high and not any(kind.qubits == 1 for kind in at_size):
        faults.append("the orbit of a single qubit is not stored")
    if lacking:
        faults.append(f"{_orbits(lacking)} left out for lack of a property that was filtered on")
    # Those that lack a property of the filter are counted already.
    sortable = (kind for kind in stored if kind.missing.isdisjoint(needed))
    if count := sum(kind.orbits for kind in sortable if order.field in kind.missing):
        faults.append(f"{_orbits(count)} not ranked for lack of {order.field}, and listed last")
        lacking += count
    if count := search_table.count_undecided(connection, wanted):
        faults.append(f"{_orbits(count)} left out and may fit: {UNDECIDED_SCHMIDT}")
    unsure = sum(kind.orbits for kind in at_size if not kind.certified)
    if unsure and "mer_edges" in wanted.ranges:
        faults.append(f"{_orbits(unsure)} open, and filtered by the best graph known")
    elif unsure and order.field == "mer_edges":
        faults.append(f"{_orbits(unsure)} open, and sorted by the best graph known")
    if unsure and CLASS in wanted.ranges:
        faults.append(f"{_orbits(unsure)} open, and so without a class number")
    for name in (name for name in list_required_properties(wanted, order) if name in COSTS):
        objective, verb = (
            get_objective(COSTS[name][0]),
            "filtered" if name in needed else "sorted",
        )
        if count := search_table.unproved(connection, wanted, objective.name):
            faults.append(
                f"{_orbits(count)} {verb} by a {objective.noun} that is not proved minimal"
            )
    note = "Complete: every connected orbit that fits is here."
    if faults:
        note = f"Not complete: {'; '.join(faults)}."
    return Coverage(not faults, lacking, note)


def campaign_for(qubits: int) -> str:
    return f"`mer campaign run census-{qubits} --census {qubits}`"


def advice_for_user(wanted: Filter, order: Order, largest: int, lacking: int) -> Iterator[str]:
    """What to do for a result that is not complete. `largest` is stored in full."""
    low, high = sizes_asked(wanted)
    is_stored = low > 1 and high is not None and high <= largest
    if is_stored and not lacking:
        return
    if low <= QUICK_CENSUS and (largest < QUICK_CENSUS or (high or QUICK_CENSUS + 1) <= largest):
        yield f"`mer search --complete` computes what is missing, up to {QUICK_CENSUS} qubits."
    elif largest < (size := high or max(low, largest + 1)) <= LARGEST_CENSUS:
        yield from (f"`{command}` {does}." for command, does in listing_for(wanted, size))
        yield f"{campaign_for(size)} stores every orbit of up to {size} qubits{room_for(size)}."
    if lacking:
        command = _filling(wanted, order)
        yield f"{command} computes the properties of stored orbits, within their reach."


def advice_for_server(wanted: Filter, order: Order, largest: int, lacking: int) -> Iterator[str]:
    """The same, for the owner of a server."""
    low, high = sizes_asked(wanted)
    size = max(low, QUICK_CENSUS, largest + 1) if high is None else high
    if largest < size <= QUICK_CENSUS:
        yield f"Whoever runs the server can start it with `mer serve --complete {size}`."
    elif largest < size <= LARGEST_CENSUS:
        yield from (f"`{command}` {does}." for command, does in listing_for(wanted, size))
        storing = f"{campaign_for(size)} on its database{room_for(size)}"
        yield f"Whoever runs the server can run {storing}."
    if lacking:
        yield f"Whoever runs the server can run {_filling(wanted, order)} on its database."


def listing_for(wanted: Filter, size: int) -> Iterator[tuple[str, str]]:
    """The command, if there is one, with what it does."""
    from catalogue.census.question import CensusQuery
    from catalogue.census.summary import LARGEST

    try:
        question = CensusQuery.of(size, wanted)
    except InputError:  # No listing has that size, or those gates.
        return
    words = [f"mer census {size} --list"]
    for name, ends in wanted.ranges.items():
        span = "..".join("" if end is None else str(end) for end in dict.fromkeys(ends))
        words += [f"--{name.replace('_', '-')} {span}"] * (name != "qubits")
    for name, value in wanted.switches.items():
        words += [f"--{'not-' * (not value)}{name.replace('_', '-')}"] * (name != "certified")
    seconds, line = question.core_seconds(), 2 + -(-size * (size - 1) // 12)
    unit, length = next(((u, s) for u, s in _TIMES if seconds >= 2 * s), _TIMES[-1])
    time, room = (
        f"{max(round(seconds / length), 2):,} {unit}",
        _bytes(line * question.most_orbits()),
    )
    cost = f"in about {time} of one core and at most {room}"
    if size == LARGEST:  # No table has its counts.
        cost = f"in about {time} of one core. All of that size would take about {room}"
    yield " ".join(words), f"lists those on {size} qubits with no database, {cost}"


def _filling(wanted: Filter, order: Order) -> str:
    """The gates are filled only for a search that asks for them."""
    costs = "".join(
        f" --{name.replace('_', '-')} 0.."
        for name in list_required_properties(wanted, order)
        if name in COSTS
    )
    return f"`mer search --fill{costs}`"


def room_for(size: int) -> str:
    from catalogue.census.question import orbits_on

    return f", which takes about {_bytes(_BYTES_AN_ORBIT * orbits_on(size))}"


def _bytes(count: int) -> str:
    power = min((len(str(max(count, 1000))) - 1) // 3, 5)
    return f"{-(-count // 1000**power):,} {'kMGTP'[power - 1]}B"


def _orbits(count: int) -> str:
    return "1 stored orbit is" if count == 1 else f"{count:,} stored orbits are"
