"""Streams the orbits of a size that fit some filters, or a uniform sample of them."""

import math
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from math import inf, sqrt
from typing import TYPE_CHECKING, Any, NamedTuple

from catalogue.census import published
from catalogue.census.question import COLUMNS, CensusQuery
from catalogue.census.summary import Shard
from catalogue.core.errors import InconsistencyError
from catalogue.core.progress import Progress, Reporter, ignore_progress
from catalogue.core.validation import check_integer
from catalogue.orbits.augmentation.mass import check_mass, connected_mass
from catalogue.storage.filters import UNDECIDED_SCHMIDT, Filter
from jobs.census import pools

if TYPE_CHECKING:
    from catalogue.census.listing import Columns, Draw, Listed

# Some orbits, as a list for each column.
Table = dict[str, list[Any]]


def _warn_of_undecided(count: int) -> None:
    warnings.warn(describe_undecided(count), stacklevel=2)


class Where(NamedTuple):
    shard: Shard
    workers: int | None
    address: str | None
    report: Reporter = ignore_progress
    # Called at the end, if orbits were left out because their Schmidt measure is not decided.
    on_undecided: Callable[[int], None] = _warn_of_undecided


def list_census(
    qubits: int,
    *,
    columns: "str | Iterable[str]" = (),
    shard: "str | tuple[int, int] | None" = None,
    workers: int | None = None,
    address: str | None = None,
    **filters: Any,
) -> Generator[dict[str, Any]]:
    """An MER of each connected orbit on so many qubits that fits, in an order that is always one.

    The filters are those of a search, and `columns` names more properties. Each orbit is the
    dictionary that `--json` prints. The rest is as for `run_census`.

    >>> [(each["mer_edges"], each["automorphisms"]) for each in list_census(6, distance=4)]
    [(9, 2160)]
    """
    pools.check_workers(workers)
    question = CensusQuery.of(qubits, Filter.of(**filters), columns)
    return _rows(listing(question, Where(Shard.of(shard), workers, address)))


def sample_census(
    qubits: int,
    count: int,
    *,
    seed: int = 0,
    columns: "str | Iterable[str]" = (),
    shard: "str | tuple[int, int] | None" = None,
    workers: int | None = None,
    address: str | None = None,
    **filters: Any,
) -> list[dict[str, Any]]:
    """So many different ones of those, drawn uniformly. If fewer fit, it gives them all."""
    pools.check_workers(workers)
    question = CensusQuery.of(qubits, Filter.of(**filters), columns)
    return [*rows_of(sample(question, count, seed, Where(Shard.of(shard), workers, address)))]


def listing(question: CensusQuery, where: Where) -> Generator[Table]:
    """After the last, a whole size is checked as far as it can be: see `guarantee`."""
    orbits = mass = undecided_count = 0
    with closing(_results(question, None, where)) as results:
        for found in results:
            orbits, mass = orbits + found.orbits, mass + found.mass
            undecided_count += found.undecided_count
            yield from (_table(question, columns) for columns in found.columns)
    if undecided_count:
        where.on_undecided(undecided_count)
    if where.shard.parts == 1 and _may_fit(question):
        n = question.qubits
        if not question.least_distance(n):
            check_mass(f"orbits on {n} qubits", mass, connected_mass(n))
        if n in published.sizes() and orbits != question.most_orbits():
            raise InconsistencyError(
                f"the listing met {orbits:,} orbits, and the table has {question.most_orbits():,}"
            )


def describe_undecided(count: int) -> str:
    """Return the sentence for `count` orbits whose Schmidt measure may be in range."""
    orbits = "1 orbit is" if count == 1 else f"{count:,} orbits are"
    return f"Not complete: {orbits} left out and may fit: {UNDECIDED_SCHMIDT}."


def guarantee(question: CensusQuery, shard: Shard) -> str:
    """What stands behind a listing that has run to its end."""
    if shard.parts > 1:
        return f"That is shard {shard}."
    if not question.least_distance(question.qubits) or not _may_fit(question):
        return "That is complete."
    if question.qubits in published.sizes():
        return "That is complete: the number of that distance agrees with the published table."
    return "The groups were checked, but no mass confirms this, since parents were passed over."


def sample(question: CensusQuery, count: int, seed: int, where: Where) -> Table:
    """The limit on the keys rises until enough orbits are below it."""
    from catalogue.census.listing import Draw  # Loads Numba.

    check_integer("the sample's size", count, 1, math.inf)
    check_integer("seed", seed, 0, math.inf)
    enough = count + 3 * sqrt(count) + 3
    limit = enough * where.shard.parts / max(question.most_orbits(), 1)
    while True:
        draw, drawn = Draw(int(seed), limit if limit < 1 else inf), list[tuple[Any, ...]]()
        undecided_count = 0
        for found in _results(question, draw, where):
            undecided_count += found.undecided_count
            for columns in found.columns:
                drawn += zip(
                    columns["key"].tolist(), *_table(question, columns).values(), strict=True
                )
        if len(drawn) >= count or limit >= 1:
            if undecided_count:
                where.on_undecided(undecided_count)
            rows = sorted(drawn)[:count]
            return {
                name: [row[i] for row in rows]
                for i, name in enumerate((*COLUMNS, *question.more), 1)
            }
        limit *= max(2, enough / (len(drawn) + 0.2))


def rows_of(table: Table) -> Iterator[dict[str, Any]]:
    return (dict(zip(table, values, strict=True)) for values in zip(*table.values(), strict=True))


def _rows(tables: Generator[Table]) -> Generator[dict[str, Any]]:
    with closing(tables):
        for table in tables:
            yield from rows_of(table)


def _may_fit(question: CensusQuery) -> bool:
    return question.fits({"qubits": question.qubits, "certified": True})


def _results(question: CensusQuery, draw: "Draw | None", where: Where) -> Generator["Listed"]:
    from catalogue.census.counting import roots_of  # Loads Numba.

    roots = [*roots_of(question.qubits, where.shard).items()] if _may_fit(question) else []
    work: Callable[[pools.Roots], list[Listed]] = partial(_list_roots, question, draw)
    tasks, done = (
        pools.map_tasks(work, roots, question.qubits, where.workers, where.address, in_order=True),
        0,
    )
    with closing(tasks):
        for results in tasks:
            done += len(results)
            where.report(Progress("sampling" if draw else "listing", done / len(roots)))
            yield from results


def _list_roots(question: CensusQuery, draw: "Draw | None", roots: pools.Roots) -> "list[Listed]":
    from catalogue.census.listing import listed_below

    return [listed_below(question, draw, at, root) for at, root in roots]


def _table(question: CensusQuery, columns: "Columns") -> Table:
    shown = columns | {"graph6": columns["graph6"].astype(str)}
    return {name: shown[name].tolist() for name in (*COLUMNS, *question.more)}
