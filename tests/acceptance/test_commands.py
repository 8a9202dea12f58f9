import csv
import json
import os
import subprocess
import sys

import networkx as nx
import pytest

from tests.support import plain

SOLVE_FIELDS = {
    *("input", "qubits", "edges", "mer", "mer_edges", "lc_sequence"),
    *("lower_bound", "certified", "method", "evidence", "seconds"),
}
LOOKUP_FIELDS = SOLVE_FIELDS | {"canonical", "orbit", "cached", "label", "provisional", "orbit_key"}


def objects(run):
    return [json.loads(line) for line in run.stdout.splitlines()]


def test_lookup_solve_and_search_use_the_same_fields(mer):
    first, second = objects(mer("lookup", "--json", "D~{", "Ds_"))
    [solved] = objects(mer("solve", "--json", "D~{", MER_DATABASE_URL="host=/nowhere"))
    [listed] = objects(
        mer("search", "--json", "--qubits", "4..", "--mer-edges", "4", "--certified")
    )
    assert set(first) == LOOKUP_FIELDS < set(listed)
    assert set(solved) == SOLVE_FIELDS
    for fields in (first, second, solved, listed):
        plain.check_answer(fields)
        assert (fields["mer_edges"], fields["certified"]) == (4, True)
    assert (first["cached"], second["cached"]) == (False, True)
    assert mer("search", "--json", "--open").stdout == ""
    assert first["label"] in mer("search").stdout


@pytest.mark.parametrize("command", ["lookup", "solve"])
def test_a_bad_line_is_reported_in_its_place(command, mer):
    run = mer(command, "--json", "--file", "-", stdin="Bw\n\nD~\nD~{\n")
    first, bad, last = objects(run)
    assert run.returncode == 2
    assert (first["mer_edges"], last["mer_edges"]) == (2, 4)
    assert (set(bad), bad["input"], bad["line"]) == ({"input", "line", "error"}, "D~", 3)
    assert "standard input, line 3: too short" in run.stderr


def test_people_see_the_verdict_and_unwrapped_graph6(mer):
    text = plain.to_g6(nx.gnp_random_graph(28, 0.5, 1))
    out = mer("lookup", "D~{", text, "--time-limit", "0", COLUMNS=30).stdout
    certified, still_open = out.strip().split("\n\n")
    assert "10 edges -> 4 edges, certified minimum" in certified
    assert "5.4.tahtz1c55hfy" in certified
    assert f" {text}\n" in still_open
    assert "gap" in still_open
    assert "certified" not in still_open


def test_answers_keep_vertex_names(mer, tmp_path):
    path = tmp_path / "my graph.csv"
    path.write_text("source,target\n[red]é,b\x1b\nb\x1b,c\nc,[red]é\n", encoding="utf-8")
    [fields] = objects(mer("lookup", "--json", "--file", path))
    plain.check_answer(fields)
    names = fields["vertex_names"]
    assert sorted(names) == ["[red]é", "b\x1b", "c"]
    assert fields["named_lc_sequence"] == [names[v] for v in fields["lc_sequence"]]
    shown = mer("lookup", "--file", path, PYTHONIOENCODING="ascii").stdout
    assert "[red]\\xe9" in shown
    assert "\x1b" not in shown


def test_orbit_lists_each_member_once(mer):
    assert sorted(mer("orbit", "D~{").stdout.split()) == ["D?{", "D~{"]
    run = mer("orbit", "--json", "--limit", "2", "DhC")
    assert [set(member) for member in objects(run)] == [{"graph6", "qubits", "edges"}] * 2
    assert "more members" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lookup"], "no graph was given"),
        (["lookup", "--file", "missing.g6"], "cannot read missing.g6"),
        (["lookup", __file__], "Use --file"),
        (["lookup", "Bw", "--time-limit", "nan"], "time limit"),
        (["lookup", "Bw", "--database", "mysql://x"], "not a PostgreSQL"),
        (["solve", "Bw", "--method", "guess"], "no method"),
        (["search", "--qubits", "8-10"], "8..10"),
        (["search", "--open", "--certified"], "exclude"),
        (["orbit", "D~"], "too short"),
        (["db", "restore", __file__], "not made by `mer db backup`"),
        (["db", "backup", __file__], "exists"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(arguments, cause, mer):
    run = mer(*arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert cause in run.stderr


def test_backup_restore_and_status(mer, new_url, tmp_path):
    copy = ["--database", new_url()]
    assert mer("db", "upgrade").returncode == mer("lookup", "D~{").returncode == 0
    assert mer("db", "backup", tmp_path / "a b.zip").returncode == 0
    assert mer("db", "restore", tmp_path / "a b.zip", *copy).returncode == 0
    [status] = objects(mer("db", "status", "--json", *copy))
    assert (status["orbits"], status["certified"], status["state"]) == (1, 1, "up to date")


def test_a_pipe_is_answered_line_by_line(url):
    command = [sys.executable, "-m", "catalogue", "lookup", "--json", "--file", "-"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"MER_DATABASE_URL": url}, **pipes) as process:
        for text in ("Bw", "D~{"):
            print(text, file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["input"] == text
    assert process.returncode == 0


def test_a_stored_lookup_loads_nothing_heavy(mer):
    mer("lookup", "D~{")
    done = mer("lookup", "D~{", "5.lc.b9phh71x2ncp85sd", PYTHONPROFILEIMPORTTIME=1)
    assert done.stdout.count("certified") == 2
    imports = done.stderr.split()
    assert "sqlalchemy" in imports
    assert not {"numba", "numpy", "networkx", "alembic", "ray", "stim"}.intersection(imports)
    assert not {"rich", "httpx", "multiprocessing", "jobs"}.intersection(imports)
    assert not {"catalogue.proof.claims", "catalogue.cli.filters"}.intersection(imports)


def test_yes_no_and_unknown_have_their_exit_codes(mer):
    run = mer("equivalent", "--json", "Bw", "Bg")
    assert (run.returncode, objects(run)[0]["gates"]) == (0, [["S_DAG"], ["SQRT_X"], ["S_DAG"]])
    run = mer("equivalent", "--json", "DhC", "--file", "-", stdin="DDW\n")
    assert (run.returncode, objects(run)[0]["same_orbit"]) == (1, True)
    assert mer("minor", "Ch", "A_", "--vertices", "0,3").returncode == 0
    assert mer("minor", "A_", "A?").returncode == 1
    g, h = (mer("random", "er", "--qubits", n, "--seed", n).stdout.strip() for n in (40, 30))
    run = mer("minor", "--json", "--time-limit", "0", g, h)
    assert (run.returncode, objects(run)[0]["verdict"]) == (3, "unknown")


def test_a_minor_says_where_its_answer_holds(mer, tmp_path):
    path = tmp_path / "ghz.stim"
    run = mer("minor", "path:7", "ghz:5", "-o", path)
    assert (run.returncode, path.exists()) == (1, False)
    assert all(part in run.stdout for part in ("these vertices", "0 1 2 3 4", "--anywhere"))
    run = mer("minor", "path:7", "ghz:5", "--anywhere", "--json", "-o", path)
    [found] = objects(run)
    assert (run.returncode, sorted(found["vertices"])) == (0, [0, 1, 3, 5, 6])
    assert path.read_text() == found["circuit"]
    run = mer("minor", "path:7", "ring:5", "--anywhere")
    assert (run.returncode, "any vertices" in run.stdout) == (1, True)
    assert mer("minor", "path:7", "ghz:6", "--anywhere", "--time-limit", "0").returncode == 3
    assert mer("minor", "path:7", "bell", "--anywhere", "--vertices", "0,1").returncode == 2


def test_weights_from_a_file(mer, tmp_path):
    (path := tmp_path / "weights").write_text("0 1 5\n1 2 -0.25\n")
    run = mer("solve", "--json", "--method", "sailp", "--weights", path, "Bw", "A_")
    fields, refused = objects(run)
    assert (fields["weight"], fields["weight_lower_bound"]) == (0.75, 0.75)
    assert "the vertex 2" in refused["error"]
    assert "1 pairs are not listed" in run.stderr
    assert "weight 5.75 -> 0.75" in mer("solve", "--weights", path, "Bw").stdout
    assert mer("mps", "Bw", "--weights", path, "-o", tmp_path / "model").returncode == 0
    assert "edge_0_1" in (tmp_path / "model").read_text()


def test_a_search_is_completed_counted_sorted_and_exported(mer):
    empty = mer("search", "--distance", "3..")
    assert (empty.stdout, "mer search --complete" in empty.stderr) == ("", True)
    counted = mer("search", "--complete", "--qubits", "2..6", "--distance", "3..", "--count")
    assert (counted.stdout, "Complete:" in counted.stderr) == ("3\n", True)
    first = mer("search", "--sort", "-distance", "--limit", "1", "--json")
    assert json.loads(first.stdout)["class_number"] == 19
    assert "--after 4.6.9." in first.stderr
    table = mer("export", "-", "--format", "csv", "--not-two-colourable", "--qubits", "..5")
    assert [row["distance"] for row in csv.DictReader(table.stdout.splitlines())] == ["3"]
    beyond = mer("search", "--complete", "--qubits", "11")
    assert (beyond.returncode, "--census 11" in beyond.stderr) == (2, True)
    assert json.loads(mer("describe", "--json", "Dhc").stdout)["automorphisms"] == 120
    assert mer("verify", "--catalogue").returncode == 0
