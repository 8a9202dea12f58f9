"""A driver's actors: checks them, tracks the tasks that each holds, and replaces the dead."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from catalogue.storage.records import Orbit
from jobs.errors import CampaignError
from jobs.worker.actor import Worker
from jobs.worker.identity import identity
from jobs.worker.messages import CampaignSpec, Ending, Key, Outcome, Task

_MAX_FALSE_STARTS = 3
_STOP_SECONDS = 3.0


@dataclass(eq=False)
class _Actor:
    handle: Any
    # The call that is under way, and the name of its method.
    call: Any
    asked: str = "identify"
    host: str = "a node"
    held: dict[tuple[int, str], Task] = field(default_factory=dict)
    room: int = 0

    @property
    def is_free(self) -> bool:
        return self.call is None


class ActorPool:
    """Ray has to be connected already."""

    def __init__(self, spec: CampaignSpec, size: int, say: Callable[[str], None]) -> None:
        import ray

        self._ray: Any = ray
        self._spec, self._say = spec, say
        self._class = self._ray.remote(num_cpus=spec.settings.threads)(Worker)
        # A large pool reports less often, so that the driver keeps up.
        self._pause = max(0.25, size / 100)
        self._false_starts = 0
        # The orbits whose branches are being searched, as they were last seen stored.
        self.news: dict[Key, Orbit] = {}
        self._actors = [self._start_actor() for _ in range(size)]

    def held(self) -> list[Task]:
        return [task for actor in self._actors for task in actor.held.values()]

    def ready(self) -> int:
        """How many actors have started."""
        return sum(actor.asked == "exchange" for actor in self._actors)

    def deal(self, lease: Callable[[int, bool], list[Task]]) -> None:
        """Give tasks to the actors that have room, and ask those with work for news.

        A task that has failed before goes alone to an idle actor, so that it cannot take others
        down with it again.
        """
        free = [actor for actor in self._actors if actor.is_free]
        wishes = [self._wish(actor) for actor in free]
        fresh = lease(sum(wishes), False) if any(wishes) else []
        share = len(fresh) / (sum(wishes) or 1)
        for actor, emitter_options in zip(free, wishes, strict=True):
            count = -int(-emitter_options * share // 1)
            tasks, fresh = fresh[:count], fresh[count:]
            self._send(actor, tasks)
        if idle := [actor for actor in free if actor.is_free]:
            for actor, task in zip(idle, lease(len(idle), True), strict=False):
                self._send(actor, [task])

    def collect(self, seconds: float) -> list[Outcome]:
        """Wait for news. An actor's death is an error of every task that it held."""
        calls = {actor.call: actor for actor in self._actors if not actor.is_free}
        if not calls:
            time.sleep(seconds)
            return []
        self._ray.wait(list(calls), timeout=seconds)
        ended, _ = self._ray.wait(list(calls), num_returns=len(calls), timeout=0)
        return [outcome for call in ended for outcome in self._receive(calls[call])]

    def stop(self) -> list[Outcome]:
        """Ask for what has been found. Tasks that do not come back in time count as returned."""
        outcomes, deadline = [], time.monotonic() + self._pause + _STOP_SECONDS
        while self.held() and time.monotonic() < deadline:
            for actor in self._actors:
                if actor.is_free and actor.held:
                    actor.call = actor.handle.exchange.remote([], {}, self._pause, True)
            outcomes += self.collect(0.1)
        return outcomes + [Outcome(t.position, t.lease, Ending.RETURNED) for t in self.held()]

    def kill(self) -> None:
        for actor in self._actors:
            self._ray.kill(actor.handle)

    def _start_actor(self) -> _Actor:
        handle = self._class.remote()
        return _Actor(handle, handle.identify.remote())

    @staticmethod
    def _wish(actor: _Actor) -> int:
        if any(task.attempts for task in actor.held.values()):
            return 0
        return actor.room if actor.held else max(actor.room, 1)

    def _send(self, actor: _Actor, tasks: list[Task]) -> None:
        actor.held |= {(task.position, task.lease): task for task in tasks}
        if actor.held:
            actor.call = actor.handle.exchange.remote(tasks, self.news, self._pause, False)

    def _receive(self, actor: _Actor) -> list[Outcome]:
        try:
            answer = self._ray.get(actor.call)
        except self._ray.exceptions.RayError as error:
            return self._replace(actor, error)
        actor.call = None
        if actor.asked == "identify":
            actor.host, theirs = answer
            _check_identity(actor.host, theirs)
            actor.asked, actor.call = "prepare", actor.handle.prepare.remote(self._spec)
            return []
        if actor.asked == "prepare":
            if answer is not None:
                raise CampaignError(
                    f"the worker on {actor.host} cannot run this campaign: {answer}"
                )
            actor.asked, self._false_starts = "exchange", 0
            return []
        outcomes: list[Outcome] = answer.outcomes
        actor.room = answer.room
        for outcome in outcomes:
            if outcome.ending is not Ending.PARTIAL:
                del actor.held[outcome.position, outcome.lease]
        return outcomes

    def _replace(self, actor: _Actor, error: Exception) -> list[Outcome]:
        self._ray.kill(actor.handle)
        if actor.asked != "exchange":
            self._false_starts += 1
            if self._false_starts > _MAX_FALSE_STARTS * len(self._actors):
                raise CampaignError(
                    "workers keep failing to start. Every node needs this release of "
                    f"mer-catalogue in the environment that runs Ray. Ray says: {error}"
                )
        else:
            self._say(f"A worker on {actor.host} died; its jobs go back to the queue.")
        self._actors[self._actors.index(actor)] = self._start_actor()
        cause = f"the worker on {actor.host} died: {' '.join(str(error).split())[:600]}"
        return [Outcome(*key, Ending.ERROR, error=cause) for key in actor.held]


def _check_identity(host: str, theirs: dict[str, str]) -> None:
    differences = [
        f"{name}: {theirs[name]}, against {ours} here"
        for name, ours in identity().items()
        if theirs.get(name, ours) != ours
    ]
    if theirs != identity():
        raise CampaignError(
            f"the worker on {host} was refused, since it differs from this driver "
            f"({'; '.join(differences)}). Install the same release on every node"
        )
