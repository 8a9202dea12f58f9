"""What a driver and its database can take, from workers that return ready-made results.

Each part prints the CPU time that the driver and PostgreSQL spend, from which follows how many
cores one of their own can feed. The workers' own time is left out, since a cluster has it to spare.
"""

import argparse
import multiprocessing
import pickle
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import psutil
from campaigns import new_catalogue
from measuring import print_machine, timed

import jobs
from catalogue import erdos_renyi
from catalogue.census import counting as counting_module
from catalogue.census.counting import census_below, roots_of
from catalogue.census.summary import RootCount, Shard
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.machine import usable_cores
from catalogue.orbits.augmentation.mass import connected_mass, total_mass
from catalogue.orbits.published import CONNECTED_ORBITS
from catalogue.solvers.settings import Settings
from catalogue.storage.server.embedded import EmbeddedServer
from catalogue.storage.server.migrate import open_database
from jobs.census import pools
from jobs.cluster import connecting
from jobs.driver import actor_pool, outcome_writer
from jobs.kinds import kind_of
from jobs.queue import campaigns, job_table
from jobs.queue.job_table import Input
from jobs.worker import tasks
from jobs.worker.actor import Worker
from jobs.worker.messages import CampaignSpec, Outcome, Report, Task


def cpu_of(process: psutil.Process) -> float:
    """With that of its children, living or ended."""
    seconds = sum(process.cpu_times()[:4])
    for child in process.children():
        with suppress(psutil.NoSuchProcess):
            seconds += sum(child.cpu_times()[:2])
    return seconds


@contextmanager
def measured(count: int, what: str) -> Iterator[None]:
    pid_file = EmbeddedServer().folder / "data/postmaster.pid"
    server = psutil.Process(int(pid_file.read_text().split()[0])) if pid_file.exists() else None
    began, ours, theirs = time.monotonic(), time.process_time(), server and cpu_of(server)
    yield
    seconds, ours = time.monotonic() - began, time.process_time() - ours
    line = f"{count:,} {what} in {seconds:.1f} s, or {count / seconds:,.0f} a second; for each, "
    line += f"{ours / count * 1e6:,.1f} us in the driver"
    if server:
        time.sleep(1)  # A process that is just ending is counted neither as living nor as ended.
        line += f" and {(cpu_of(server) - theirs) / count * 1e6:,.1f} us in PostgreSQL"
    print(line)


def counting(qubits: int) -> None:
    """Every root gets the summary of one real root, and the first also gets the whole mass."""
    roots = roots_of(qubits, Shard())
    found = census_below(roots[len(roots) // 2], qubits, True).found
    first = RootCount(replace(found, mass=connected_mass(qubits)), total_mass(qubits - 1))

    def ready_made(_qubits: int, _solve: bool, task: pools.Roots) -> pools.Done:
        return [(at, RootCount(replace(found, mass=0), 0) if at else first) for at, _ in task]

    pools.count_roots = ready_made
    with new_catalogue(), connecting.connected(None, 1):
        jobs.run_census(4, shard="1/2", address="auto")  # Starts Ray's worker.
        seconds, _ = timed(roots_of, qubits, Shard())
        print(f"listing the roots takes {seconds:.1f} s, and is left out")
        counting_module.roots_of = lambda *_: roots
        with measured(len(roots), "roots"):
            jobs.run_census(qubits, workers=1000, address="auto")


def key_of(task: Task) -> tuple[str, bool]:
    """The order of a root's components differs from run to run."""
    return canonical(from_graph6(task.input)).graph6, task.refs is None


class ReadyWorker(Worker):
    """One process that answers for all the workers of a large pool."""

    def load(self, path: Path, room: int) -> None:
        self._outcomes, self._room = pickle.loads(path.read_bytes()), room

    def prepare(self, spec: CampaignSpec) -> None:
        return None

    def exchange(self, given: list[Task], *_others: object) -> Report:
        outcomes = [
            self._outcomes[key_of(task)]._replace(position=task.position, lease=task.lease)
            for task in given
        ]
        return Report(outcomes, self._room)


def performed(spec: CampaignSpec, task: Task) -> Outcome:
    sent: list[Outcome] = []
    tasks.perform(task, spec, sent.append, lambda: False)
    return sent[-1]


def real_outcomes(source: jobs.Census | list[str]) -> dict[object, Outcome]:
    """Work through the campaign with no Ray, and keep each outcome."""
    kind, outcomes = kind_of(source), {}
    work = partial(performed, kind.adapt(CampaignSpec("c", Settings(), 60)))
    spawn = multiprocessing.get_context("spawn")
    with new_catalogue(), open_database(None) as database, spawn.Pool(usable_cores()) as pool:
        database.write(lambda db: campaigns.create(db, "c", kind.stored(), Settings(), 60))
        if isinstance(source, list):
            inputs = list(map(Input, source))
            database.write(lambda db: job_table.append(db, "c", 0, inputs, last=True))
        while True:
            database.write(lambda db: kind.advance(db, "c"))
            if not (
                leased := database.write(lambda db: job_table.lease(db, 1, 400, retries=False))
            ):
                return outcomes
            done = pool.map(work, leased, 4)
            outcomes |= dict(zip(map(key_of, leased), done, strict=True))
            database.write(partial(outcome_writer.write, name="c", outcomes=done))


def replay(source: jobs.Census | list[str], path: Path, workers: int, room: int) -> None:
    """The driver keeps a call under way for each worker, and gives it `room` stages at a time."""
    if not path.exists():
        path.write_bytes(pickle.dumps(real_outcomes(source)))
    if isinstance(source, list):
        count, what = len(source), "jobs"
    else:
        count, what = sum(CONNECTED_ORBITS[n] for n in range(2, source.qubits + 1)), "orbits"
    with new_catalogue(), open_database(None), connecting.connected(None, 1):
        import ray

        actor = ray.remote(ReadyWorker).remote()
        ray.get(actor.load.remote(path, room))
        pool = actor_pool.ActorPool
        pool._start_actor = lambda _pool: actor_pool._Actor(actor, actor.identify.remote())
        pool.kill = lambda _pool: None
        with measured(count, what):
            status = jobs.run_campaign("c", source, workers=workers)
        assert (status.state, status.failed) == ("finished", 0)
        with EmbeddedServer().connect() as connection:
            [size] = connection.execute("SELECT pg_database_size(current_database())").fetchone()
        print(f"{status.certified:,} orbits were certified, and take {size / 1e6:,.0f} MB")


def stored(qubits: int, path: Path) -> None:
    replay(jobs.Census(qubits), path, workers=100, room=5)


def queued(count: int, path: Path) -> None:
    """Each job has two stages, and nearly always a new orbit."""
    replay([erdos_renyi(13, 0.5, seed=seed) for seed in range(count)], path, workers=1000, room=20)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["counting", "stored", "queued"])
    parser.add_argument("size", type=int, nargs="?", help="qubits, or jobs")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the results for later runs")
    arguments = parser.parse_args()
    print_machine()
    size = arguments.size or {"counting": 13, "stored": 12, "queued": 30_000}[arguments.part]
    if arguments.part == "counting":
        counting(size)
    else:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(arguments.keep or folder, f"{arguments.part}-{size}.pickle")
            (stored if arguments.part == "stored" else queued)(size, file)
