"""Named states, through the command and against published tables."""

import json

import pytest

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.classes import GRAPH6_OF_CLASS
from catalogue.formats.graph_like import as_named_graph
from catalogue.orbits.keys import orbit_key
from catalogue.service.names.orbit_names import class_number
from jobs.kinds import Graphs


def test_the_listed_examples_are_taken_as_arguments_and_lines(mer):
    listed = [json.loads(line) for line in mer("names", "--json").stdout.splitlines()]
    assert [line.split()[0] for line in mer("names").stdout.splitlines()] == [
        fields["name"] for fields in listed
    ]
    names = [f["example"] for f in listed if len(as_named_graph(f["example"]).graph) <= 12]
    run = mer("lookup", "--json", *names, "--file", "-", stdin="\n".join(names).upper())
    graphs = [as_named_graph(name).graph6 for name in names]
    assert [json.loads(line)["input"] for line in run.stdout.splitlines()] == 2 * graphs
    assert [job.text for job in Graphs(names).inputs()] == graphs


def test_class_numbers_are_the_published_ones(reference, catalogue):
    rows = reference("invariants.tsv")[:150]
    found = [class_number(entry) for entry in catalogue.lookup_many(r["graph6"] for r in rows)]
    assert found == [int(r["class"]) if int(r["qubits"]) <= 8 else None for r in rows]
    assert found[:146] == list(GRAPH6_OF_CLASS)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("steane", "steane-7-1-3"),
        ("golay", "golay-23-1-7"),
        ("surface:3", "surface-9"),
        ("surface:5", "surface-25"),
        ("toric:5", "toric-50"),
    ],
)
def test_codes_are_in_the_orbits_of_the_reference(name, row, reference):
    [graph6] = [found["graph6"] for found in reference("states.tsv") if found["name"] == row]
    assert orbit_key(as_named_graph(name).graph).graph == orbit_key(from_graph6(graph6)).graph
