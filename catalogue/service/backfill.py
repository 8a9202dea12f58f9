"""Fills the catalogue in this process: all orbits of a small size, and missing properties.

Each batch is stored as it is done, so an interrupted run loses little.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from catalogue.core.errors import InputError
from catalogue.core.machine import usable_cores
from catalogue.core.options import SolveOptions
from catalogue.core.progress import Progress, Reporter, ignore_progress
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.orbits.properties import COSTS, INVARIANTS
from catalogue.service import objective_solver
from catalogue.service.coverage import LARGEST_CENSUS, QUICK_CENSUS, campaign_for, sizes_asked
from catalogue.service.orbit_solver import OrbitRef, OrbitSolver
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT, Settings
from catalogue.storage.database import Database
from catalogue.storage.filters import Filter, Order
from catalogue.storage.recording import record, record_census
from catalogue.storage.records import Orbit
from catalogue.storage.tables import (
    census_table,
    description_table,
    orbit_table,
    search_table,
    solution_table,
)
from catalogue.synthesis.objective import Objective, get_objective

_BATCH = 200
_SOURCE = "search --complete"


class Filler:
    def __init__(self, database: Database, report: Reporter = ignore_progress) -> None:
        if database.read_only:
            raise InputError("a read-only catalogue cannot be filled")
        self._database, self._report = database, report

    def complete(self, wanted: Filter, order: Order) -> None:
        """Fill what the question needs. One with no largest size is filled as far as is quick."""
        low, high = sizes_asked(wanted)
        largest = max(QUICK_CENSUS, *self._database.read(census_table.complete_sizes), 1)
        if (needed := max(low, high or 0)) > largest and (high is None or low <= high):
            way_out = f"Run {campaign_for(needed)} first"
            raise InputError(
                f"up to {QUICK_CENSUS} qubits are completed on the spot, and this asks about "
                f"{needed}. {way_out if needed <= LARGEST_CENSUS else 'No census reaches that far'}"
            )
        high = largest if high is None else high
        if low > high:
            return
        if low == 1:
            self.single_qubit()
        self.census(min(high, QUICK_CENSUS))
        self.certify(Filter.of(qubits=(low, high), certified=False))
        asked = {*wanted.properties, order.field}
        if not asked.intersection(INVARIANTS):
            high = min(high, QUICK_CENSUS)
        if low <= high:
            self.properties(Filter.of(qubits=(low, high), mer_edges=wanted.ends("mer_edges")))
        self.costs(wanted, order)

    def costs(self, wanted: Filter, order: Order) -> None:
        """If the question is about an objective: the exact solutions that small orbits lack."""
        for name in COSTS.keys() & {*wanted.properties, order.field}:
            objective, (low, high) = get_objective(COSTS[name][0]), wanted.ends("qubits")
            high = objective.exact_qubits if high is None else min(high, objective.exact_qubits)
            if (low or 0) <= high:
                small = Filter.of(qubits=(low, high), mer_edges=wanted.ends("mer_edges"))
                self._solutions(objective, name, small)

    def _solutions(self, objective: Objective[Any], name: str, small: Filter) -> None:
        total, done, effort = self._lacking(small, name), 0, SolveOptions(time_limit=0)
        total += self._database.read(lambda db: search_table.unproved(db, small, objective.name))
        # An imported one may not be proved minimal, which is as bad as having none.
        for batch in self._batches(small, lambda row: not row[COSTS[name][1]]) if total else ():
            found = []
            for orbit in batch:
                new = objective_solver.solve(objective, orbit, None, effort)
                found.append((orbit, objective_solver.to_store(objective, new, effort)))
                done += 1
                self._report(Progress(f"{objective.noun}s of {total:,} orbits", done / total))
            self._database.write(partial(solution_table.improve, found=found))

    def single_qubit(self) -> None:
        self._store(["@"])

    def census(self, qubits: int) -> None:
        """Store every connected orbit up to this size, with its label."""
        largest = max(self._database.read(census_table.complete_sizes), default=1)
        for size in range(largest + 1, qubits + 1):
            self._census_of(size)

    def _census_of(self, qubits: int) -> None:
        from catalogue.census.counting import checked_batches  # Loads Numba.
        from catalogue.census.storing import rows_of

        self._report(Progress(stage := f"orbits on {qubits} qubits", 0))
        batches = checked_batches(qubits)
        for done, batch in enumerate(batches, 1):
            self._database.write(
                partial(record_census, batches=[rows_of(batch.graphs)], campaign=None)
            )
            self._report(Progress(stage, done / len(batches)))
        orbits = sum(len(batch.graphs) for batch in batches)
        self._database.write(
            lambda db: census_table.mark_complete(db, qubits, _SOURCE, orbits=orbits)
        )

    def properties(self, wanted: Filter) -> None:
        """Describe the stored orbits of the filter's sizes that never were, or without widths."""
        total, done = self._lacking(wanted, "rank_width"), 0
        sizes = wanted.without_properties()
        batches = self._batches(sizes, lambda row: row["rank_width"] is None) if total else ()
        # The kernels and the database leave the interpreter free for a second thread.
        with ThreadPoolExecutor(min(usable_cores(), 2)) as pool:
            for batch in filter(None, batches):
                size = _BATCH if len(batch[-1].roles) <= QUICK_CENSUS + 2 else 1
                for orbits in (batch[at : at + size] for at in range(0, len(batch), size)):
                    self._describe(orbits, pool.map if size > 1 else map)
                    done += len(orbits)
                    self._report(Progress(f"properties of {total:,} orbits", done / total))

    def _describe(self, orbits: list[Orbit], mapped: Callable[..., Iterator[Any]]) -> None:
        """A large orbit may have only bounds on its widths, and is then left as it is."""
        from catalogue.service import describing  # A lookup needs none of it.

        def describe(orbit: Orbit) -> description_table.Described:
            if orbit.id in known:
                return describing.with_widths(orbit, known[orbit.id])
            return describing.described(orbit, DEFAULT_TIME_LIMIT)

        known = self._database.read(lambda db: description_table.find(db, (o.id for o in orbits)))
        if due := [o for o in orbits if o.id not in known or not known[o.id].invariants.widths]:
            found = list(zip(due, mapped(describe, due), strict=True))
            self._database.write(partial(description_table.save, found=found))

    def certify(self, wanted: Filter) -> None:
        """A census by a weaker method may have left some open."""
        for batch in self._batches(wanted):
            self._store([orbit.anchor for orbit in batch])

    def _store(self, anchors: list[str]) -> None:
        keys = [(KEY_VERSION, anchor) for anchor in anchors]
        stored, results = self._database.read(lambda db: orbit_table.by_key(db, keys)), []
        for key in keys:
            if key not in stored or stored[key].label is None:
                solver = OrbitSolver(OrbitRef(*key, orbit=stored.get(key)), DEFAULT_TIME_LIMIT)
                solver.solve(Settings(), 0)
                results.append(solver.new_result())
        self._database.write(lambda connection: record(connection, results))

    def _batches(
        self, wanted: Filter, is_due: Callable[[dict[str, Any]], bool] = lambda _row: True
    ) -> Iterator[list[Orbit]]:
        after = None
        while rows := self._database.read(
            lambda db: search_table.page(db, wanted, Order(), after, _BATCH)  # noqa: B023
        ):
            after = rows[-1].cursor(Order())
            yield [row.orbit for row in rows if is_due(row.properties)]

    def _lacking(self, wanted: Filter, name: str) -> int:
        counts = self._database.read(lambda db: search_table.counts(db, wanted))
        return sum(kind.orbits for kind in counts if name in kind.missing)
