"""Has a release write the files that users keep, as far as it knows their formats.

It uses the catalogue that MER_HOME names, which should be a new one.
"""

import contextlib
import json
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx

import catalogue
import jobs
from catalogue import erdos_renyi

CERTIFIED = [
    *("?", "@", "D~{", "IheA@GUAo", "ObmvJOikeWhjtQXBwAeUG", erdos_renyi(18, 0.5)),
    nx.cycle_graph(30),
    nx.disjoint_union_all([nx.cycle_graph(5), nx.wheel_graph(7), nx.empty_graph(2)]),
    nx.disjoint_union_all([nx.petersen_graph()] * 2 + [nx.path_graph(20)]),
]
# The second has no key.
OPEN = [erdos_renyi(19, 0.5), erdos_renyi(60, 0.5)]
# The last two have a circuit that is not proved minimal, and the last has no key.
BUILT = ["D~{", "Dhc", "IheA@GUAo", "steane", CERTIFIED[4], OPEN[1]]
DESCRIBED = [*BUILT, *CERTIFIED[5:8]]
# Each state with its chip. The last circuit is not proved minimal.
ON_CHIPS = [("Dhc", "path:5"), ("steane", "grid:2x4"), ("IheA@GUAo", "grid:3x4")]
EMITTED = ["Dhc", "steane", "IheA@GUAo", "grid:3x4"]
CAMPAIGN = [erdos_renyi(16, 0.5, seed=seed) for seed in range(100, 140)]


def mer(*arguments, stdin=""):
    command = [sys.executable, "-P", "-m", "catalogue", *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, text=True, check=True).stdout


def write(folder):
    with catalogue.Catalogue() as opened:
        jobs.run_campaign("census", jobs.Census(5), workers=1)
        entries = [*opened.lookup_many(CERTIFIED, time_limit=60)]
        entries += opened.lookup_many(OPEN, time_limit=0)
        (folder / "entries.jsonl").write_text(_lines(entry.to_dict() for entry in entries))
        if hasattr(opened, "emitters"):
            _write_solutions(opened, folder)
        if hasattr(opened, "describe"):
            _describe_and_build(opened, folder)
        if hasattr(opened, "certificate"):
            named = nx.relabel_nodes(nx.wheel_graph(6), dict(enumerate("abcdeé")))
            subjects = [*CERTIFIED, OPEN[0], named, "+XXX,-ZZ_,+_ZZ"]
            documents = [opened.certificate(graph, solve=graph != OPEN[0]) for graph in subjects]
            (folder / "certificates.jsonl").write_text(_lines(documents))
            mer("export", folder / "snapshot.jsonl.gz")
            mer("grgs", "Cl", "-p", 0.5, "--tries", 10, "--plan", folder / "plan.jsonl")

    def first_half():
        yield from CAMPAIGN[:20]
        threading.Event().wait()

    for source in first_half(), CAMPAIGN:
        status = jobs.run_campaign("half", source, workers=1, progress=_cancel_at_twenty)
    assert (status.done, status.pending) == (20, 20)
    (folder / "campaign.json").write_text(_lines([status.to_dict()]))
    mer("db", "backup", folder / "backup.zip")
    mer("db", "stop")


def _cancel_at_twenty(status):
    if status.done == 20:
        jobs.cancel_campaign("half")


def _describe_and_build(opened, folder):
    """The open orbits get no time, so that their entries stay as they are."""
    jobs.run_campaign("circuits", jobs.Circuits(2, 5), workers=1)
    built = [opened.circuit(graph, optimize="gates", time_limit=0) for graph in BUILT]
    (folder / "circuits.jsonl").write_text(_lines(found.to_dict() for found in built))
    described = [opened.describe(graph, time_limit=0) for graph in DESCRIBED]
    (folder / "descriptions.jsonl").write_text(_lines(found.to_dict() for found in described))
    (folder / "census.json").write_text(_lines([jobs.run_census(8, shard="2/3").to_dict()]))


def _write_solutions(opened, directory):
    """Store circuits on chips and emitter protocols, by lookups and by campaigns."""
    jobs.run_campaign("chip", jobs.Circuits(2, 4, "path:4"), workers=1)
    jobs.run_campaign("emitters", jobs.Emitters(2, 4), workers=1, time_limit=0.2)
    circuits = [opened.circuit(graph, chip=chip, time_limit=1) for graph, chip in ON_CHIPS]
    (directory / "chip-circuits.jsonl").write_text(_lines(each.to_dict() for each in circuits))
    emissions = [opened.emitters(graph, time_limit=1) for graph in EMITTED]
    (directory / "emissions.jsonl").write_text(_lines(each.to_dict() for each in emissions))


def write_census(folder):
    """In a new catalogue, a census that is stopped with jobs left."""

    def stop_midway(status):
        if status.certified > 100 and status.pending:
            raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        jobs.run_campaign("census", jobs.Census(9), workers=1, progress=stop_midway)
    assert jobs.cancel_campaign("census").pending
    mer("db", "backup", folder / "census.zip")
    mer("db", "stop")


def _lines(objects):
    return "".join(json.dumps(fields) + "\n" for fields in objects)


if __name__ == "__main__":
    (write_census if "--census" in sys.argv else write)(Path(sys.argv[1]))
