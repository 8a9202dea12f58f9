"""The driver: leases jobs, feeds them to actors, and writes what comes back."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.core.errors import InconsistencyError
from catalogue.core.machine import limit_parallelism, usable_cores
from catalogue.storage.campaign_status import CampaignStatus
from catalogue.storage.tables import campaign_table, orbit_table
from jobs.cluster import connecting
from jobs.driver import outcome_writer
from jobs.driver.actor_pool import ActorPool
from jobs.driver.feeder import Feeder
from jobs.driver.retrying_database import RetryingDatabase
from jobs.errors import CampaignError
from jobs.kinds import Kind
from jobs.queue import campaigns, job_table
from jobs.worker.messages import CampaignSpec, Ending, Outcome, Task

_TICK_SECONDS = 0.5
_POLL_SECONDS = 0.1
_WORKER_WARNING_SECONDS = 60.0
_MAX_RESTARTS = 10
_ORBITS_A_CONNECTION, _OUTCOMES_A_CONNECTION, _MAX_CONNECTIONS = 2000, 500, 16


class Placement(NamedTuple):
    """Where the actors run, and how many. None stands for a local Ray, and for all its CPUs."""

    address: str | None
    workers: int | None


class Driver:
    def __init__(
        self,
        database: RetryingDatabase,
        kind: Kind,
        spec: CampaignSpec,
        placement: Placement,
        watch: Callable[[CampaignStatus], None],
    ) -> None:
        self._database, self._spec, self._placement, self._watch = database, spec, placement, watch
        self._kind, self._name = kind, spec.campaign
        self._id = database.write(lambda db: campaigns.find(db, self._name)).id
        self._interrupted = False
        self._next_renewal = 0.0
        # Outcomes stay here until they are committed, also through Ctrl-C.
        self._unwritten: list[Outcome] = []

    def run(self, feeder: Feeder | None, resume: Callable[[], None]) -> None:
        """Work until nothing is left, or the campaign is cancelled. Ray starts only if needed.

        `resume` is called once the input has been seen to start as the campaign's does.
        """
        with self._signals_stop():
            if feeder is None or self._await_input(feeder):
                resume()
                while (pending := self._advance(feeder)) == 0:
                    self._database.stop.wait(_POLL_SECONDS)
                restarts = 0
                while pending is not None and not self._run_on_one_ray(feeder):
                    if (restarts := restarts + 1) > _MAX_RESTARTS:
                        raise CampaignError("the local Ray keeps dying; memory may be short")
                    self._database.say("The local Ray has died, and is started again.")
        if self._interrupted:
            raise KeyboardInterrupt

    def _await_input(self, feeder: Feeder) -> bool:
        """False if the campaign was stopped first."""
        was_cancelled = True
        while not self._database.stop.is_set():
            has_begun = feeder.begun.wait(_POLL_SECONDS)
            feeder.is_done()
            if has_begun:
                return True
            is_cancelled = self._database.write(lambda db: campaigns.find(db, self._name)).cancelled
            if is_cancelled and not was_cancelled:
                break
            was_cancelled = is_cancelled
        return False

    def _run_on_one_ray(self, feeder: Feeder | None) -> bool:
        """Work with one Ray. False if that has died, and work is left."""
        with self._pool() as pool:
            is_over = True
            try:
                is_over = self._work(pool, feeder)
            finally:
                if is_over:
                    self._database.stop.set()
                self._unwritten += pool.stop()
                self._flush()
        return is_over

    def _work(self, pool: ActorPool, feeder: Feeder | None) -> bool:
        def lease(count: int, retries: bool) -> list[Task]:
            def renew_and_lease(connection: Connection) -> list[Task]:
                # After an outage we must not find our own jobs free, and run them twice.
                self._renew_if_due(connection, pool)
                goal = self._spec.objective
                return job_table.lease(connection, self._id, count, retries=retries, objective=goal)

            return self._database.write(renew_and_lease)

        next_advance = began = time.monotonic()
        has_warned = False
        while not self._database.stop.is_set():
            self._unwritten += pool.collect(_POLL_SECONDS)
            pool.deal(lease)  # First, so that the actors work while we write.
            if self._unwritten:
                self._flush()
                pool.deal(lease)
            if (now := time.monotonic()) >= self._next_renewal:
                self._database.write(lambda connection: self._renew_if_due(connection, pool))
                self._next_renewal = time.monotonic() + job_table.LEASE_SECONDS / 4
            if now >= next_advance or not pool.held():
                next_advance = now + _TICK_SECONDS
                if self._advance(feeder) is None:
                    break
                if self._spec.before_a_split is not None:
                    self._share_bounds(pool)
            if not pool.ready():
                if self._placement.address is None and not connecting.has_live_node():
                    return False
                if now > began + _WORKER_WARNING_SECONDS and not has_warned:
                    has_warned = True
                    self._database.say("No worker is running. The cluster may have no free CPUs.")
        return True

    def _share_bounds(self, pool: ActorPool) -> None:
        """A better graph from any branch, under any driver, lets all the others prune more."""
        keys = {ref[:2] for task in pool.held() if task.branch for ref in task.refs or ()}
        pool.news = self._database.write(lambda db: orbit_table.by_key(db, keys))

    def _renew_if_due(self, connection: Connection, pool: ActorPool) -> None:
        if time.monotonic() >= self._next_renewal:
            held = [task[:2] for task in pool.held()] + [outcome[:2] for outcome in self._unwritten]
            job_table.renew(connection, self._id, held)

    def _advance(self, feeder: Feeder | None) -> int | None:
        """Advance the campaign and report it. Returns its pending jobs, or None to end."""
        is_fed = feeder is None or feeder.is_done()

        def advance(connection: Connection) -> CampaignStatus:
            if (stored := self._kind.advance(connection, self._name)).id != self._id:
                raise CampaignError(f"the campaign {self._name!r} was deleted while it ran")
            return campaign_table.status(connection, stored, with_errors=False)

        status = self._database.write(advance)
        self._watch(status)
        if self._database.stop.is_set() or status.state == "cancelled":
            return None
        # With nothing pending after `advance`, only a stream can bring more.
        return None if is_fed and status.pending == 0 else status.pending

    def _flush(self) -> None:
        """Many rows go over several connections at once. A job's outcomes stay together."""
        outcomes = self._unwritten
        orbits = sum(o.census.orbits for o in outcomes if o.census and o.census.rows)
        wanted = max(orbits // _ORBITS_A_CONNECTION, len(outcomes) // _OUTCOMES_A_CONNECTION)
        if (count := min(wanted, _MAX_CONNECTIONS)) > 1:
            parts: list[list[Outcome]] = [[] for _ in range(count)]
            for outcome in outcomes:
                parts[outcome.position % count].append(outcome)
            with ThreadPoolExecutor(count) as threads:
                list(threads.map(self._write, parts))
        else:
            self._write(outcomes)
        self._unwritten = []

    def _write(self, outcomes: Sequence[Outcome]) -> None:
        """An outcome that contradicts the catalogue fails its own job, and no other."""
        if not outcomes:
            return
        try:
            self._database.write(lambda db: outcome_writer.write(db, self._name, outcomes))
        except InconsistencyError as error:
            if len(outcomes) > 1:
                self._write(outcomes[: len(outcomes) // 2])
                self._write(outcomes[len(outcomes) // 2 :])
                return
            position, lease, *_ = outcomes[0]
            self._database.say(
                f"Job {position} gave a contradiction, which was not stored: {error}"
            )
            failure = Outcome(position, lease, Ending.ERROR, error=str(error))
            self._database.write(lambda db: outcome_writer.write(db, self._name, [failure]))

    @contextlib.contextmanager
    def _pool(self) -> Iterator[ActorPool]:
        address, workers = self._placement
        spec, threads = self._spec, self._spec.settings.threads
        if connecting.starts_local_ray(address):
            threads = limit_parallelism(threads)
            workers = workers and limit_parallelism(workers * threads) // threads
            spec = spec._replace(settings=replace(spec.settings, threads=threads))
        cpu_count = workers * threads if workers else max(usable_cores(), threads)
        # Ray sets its own handler for SIGTERM, so ours are set again.
        with connecting.connected(address, cpu_count) as cpus, self._signals_stop():
            if not workers and cpus < threads:
                raise CampaignError(
                    f"the cluster has {cpus} CPUs, and a worker needs {threads}. To wait for more "
                    "nodes, give the number of workers"
                )
            pool = ActorPool(spec, workers or cpus // threads, self._database.say)
            try:
                yield pool
            finally:
                pool.kill()

    @contextlib.contextmanager
    def _signals_stop(self) -> Iterator[None]:
        """Ctrl-C and SIGTERM end the loop in good order. A second one does not wait for that."""

        def on_signal(*_details: object) -> None:
            if self._interrupted:
                raise KeyboardInterrupt
            self._interrupted = True
            # From a thread, since the interrupted code may hold the event's lock.
            threading.Thread(target=self._database.stop.set).start()

        kinds = (signal.SIGINT, signal.SIGTERM)
        is_main = threading.current_thread() is threading.main_thread()
        before = {kind: signal.signal(kind, on_signal) for kind in kinds if is_main}
        try:
            yield
        finally:
            for kind, handler in before.items():
                signal.signal(kind, handler or signal.SIG_DFL)
