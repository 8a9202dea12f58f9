"""A job of a stored census: the connected orbits that descend from one root."""

from collections.abc import Callable

from catalogue.census.counting import batches_below
from catalogue.census.storing import rows_of
from catalogue.core.graphs.arrays import graph6_of_each
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.augmentation.children import State
from catalogue.orbits.augmentation.groups import Group
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.orbits.small_keys import keys_of
from catalogue.storage.records import CensusRows
from jobs.worker.messages import CampaignSpec, CensusPart, Ending, FoundOrbit, Outcome, Task


def extend_root(task: Task, spec: CampaignSpec, stopping: Callable[[], bool]) -> Outcome:
    """With the default method they are solved at once. Any other takes them in a second stage."""
    root, orbits, mass = from_graph6(task.input), 0, 0
    rows, found = list[CensusRows](), list[FoundOrbit]()
    for batch in batches_below(State(root, Group(root).order), len(root) + 2):
        if stopping():
            return Outcome(task.position, task.lease, Ending.RETURNED)
        orbits, mass = orbits + len(batch.graphs), mass + batch.mass
        if spec.settings.method == "auto":
            rows.append(rows_of(batch.graphs))
        else:
            found += (FoundOrbit((KEY_VERSION, k)) for k in graph6_of_each(keys_of(batch.graphs)))
    part = CensusPart(orbits, mass, rows)
    return Outcome(task.position, task.lease, Ending.FOUND, found_orbits=found, census=part)
