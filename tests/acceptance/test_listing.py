"""`mer census --list` and `--sample`, beside the stored census, and Parquet."""

import csv
import gzip
import json
import subprocess
import sys

import pyarrow.parquet as pq
import pytest

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.keys import orbit_key
from catalogue.orbits.properties import PROPERTIES
from jobs import list_census
from tests.support.sampling import thorough

FILTERS = [
    {},
    {"distance": (3, None)},
    {"mer_edges": (9, 10), "automorphisms": (None, 64)},
    {"two_colourable": True, "min_depth": 3},
    {"schmidt": 4, "linear_rank_width": 2},
    {"gate_count": 9, "orbit_size": (100, None)},
]


def key(graph6):
    return orbit_key(from_graph6(graph6)).graph


def test_the_listing_has_the_stored_orbits_with_their_properties(catalogue):
    for filters in FILTERS:
        stored = catalogue.search(
            qubits=8,
            complete=True,
            gate_count=filters.get("gate_count", (0, None)),
            **{k: v for k, v in filters.items() if k != "gate_count"},
        )
        wanted = {key(entry.mer): [getattr(entry, name) for name in PROPERTIES] for entry in stored}
        rows = list(list_census(8, columns="all", **filters))
        assert 0 < len(rows) == len(wanted)
        assert {key(row["graph6"]): [row[name] for name in PROPERTIES] for row in rows} == wanted


@thorough
def test_eleven_qubits_are_those_that_a_campaign_stores(catalogue, mer, cluster):
    on_ray = "--address", cluster.address
    assert (
        mer("campaign", "run", "c", "--census", "11", *on_ray, **cluster.environment).returncode
        == 0
    )
    stored = {key(entry.mer): entry.mer_edges for entry in catalogue.search(qubits=11)}
    rows = list(list_census(11))
    assert len(rows) == len(stored) == 40_457
    assert {key(row["graph6"]): row["mer_edges"] for row in rows} == stored
    run = mer(
        "census",
        "11",
        "--list",
        "--distance",
        "4..",
        "--mer-edges",
        "..19",
        *on_ray,
        **cluster.environment,
    )
    assert run.stdout.split() == [
        r["graph6"] for r in rows if r["distance"] > 3 and r["mer_edges"] < 20
    ]


def test_each_kind_of_file_has_the_same_rows(mer, tmp_path):
    asked = "census", "7", "--list", "--distance", "3", "--columns", "two-colourable"
    rows = [*map(json.loads, mer(*asked, "--json").stdout.splitlines())]
    assert [*rows[0]] == ["graph6", "mer_edges", "distance", "automorphisms", "two_colourable"]
    assert "Listed 4 orbits. That is complete" in mer(*asked, "-o", tmp_path / "a.parquet").stderr
    table = pq.read_table(tmp_path / "a.parquet")
    assert (table.to_pylist(), [*map(str, table.schema.types)]) == (
        rows,
        ["string", "int32", "int16", "int64", "bool"],
    )
    mer(*asked, "-o", tmp_path / "a.csv.gz")
    with gzip.open(tmp_path / "a.csv.gz", "rt") as file:
        assert [*csv.DictReader(file)] == [{k: str(v) for k, v in row.items()} for row in rows]
    assert {*mer("census", "7", "--sample", "2", "--distance", "3").stdout.split()} < {
        row["graph6"] for row in rows
    }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--distance", "3"], "go with --list or --sample"),
        (["--list", "--published"], "go with no list"),
        (["--list", "--columns", "all"], "--columns needs --json"),
        (["--list", "-o", "a.xlsx"], "the ending of --output"),
    ],
)
def test_bad_options_name_their_cause(arguments, cause, mer):
    run = mer("census", "6", *arguments)
    assert (run.returncode, run.stdout, cause in run.stderr) == (2, "", True)


def test_it_ends_quietly_when_its_reader_has_seen_enough():
    command = [
        sys.executable,
        "-c",
        "from catalogue.cli.main import main; main()",
        "census",
        "12",
        "--list",
    ]
    with subprocess.Popen(
        [*command, "--workers", "2"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        assert len(from_graph6(run.stdout.readline())) == 12
        run.stdout.close()
        errors = run.stderr.read()
    assert (run.returncode, "Error" in errors, "complete" in errors) == (0, False, False)


def test_an_export_to_parquet_has_typed_columns_and_loses_no_digit(catalogue, mer, tmp_path):
    small, large = catalogue.describe("ring:5"), catalogue.describe("ghz:40")
    mer("export", path := tmp_path / "t.parquet")
    rows = pq.read_table(path).to_pylist()
    assert [(r["mer_edges"], r["certified"], r["automorphisms"]) for r in rows] == [
        (5, True, small.automorphisms),
        (39, True, None),
    ]
    assert rows[1]["automorphisms_text"] == str(large.automorphisms)
    assert mer("export", tmp_path / "t.parquet.gz").returncode == 2


def test_the_advice_for_missing_gates_fills_them(mer):
    mer("lookup", "ring:11")
    assert "`mer search --fill --gate-count 0..`" in mer("search", "--gate-count", "..20").stderr


def test_a_search_names_the_listing_that_answers_it(mer):
    said = mer("search", "--qubits", "13", "--distance", "5..", "--not-two-colourable").stderr
    assert "`mer census 13 --list --distance 5.. --not-two-colourable` lists those" in said
    assert "of one core and at most 2 MB" in said
    assert "which takes about 24 GB" in said
