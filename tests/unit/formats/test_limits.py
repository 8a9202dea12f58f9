"""Oversized input is refused after little of it has been read."""

import io
import itertools

import pytest

from catalogue.formats.parsing import budget, limits, lines
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.reader import InputFormat, read_graphs
from tests.unit.formats.test_reader import graph6s, read


class Endless(io.RawIOBase):
    def __init__(self, start, template):
        self.given = 0
        self._texts = itertools.chain(
            [start], (template.format(v, v + 1) for v in itertools.count(1))
        )

    def readable(self):
        return True

    def seekable(self):
        return True

    def readinto(self, buffer):
        data = "".join(itertools.islice(self._texts, 50)).encode()
        buffer[: len(data)] = data
        self.given += len(data)
        assert self.given < 1 << 20
        return len(data)


@pytest.mark.parametrize(
    ("start", "template", "cause"),
    [
        ("", "{} {}\n", "1,024 vertices"),
        ("id,source,target\n", "{0},q{0},q{1}\n", "1,024 vertices"),
        ("", "0 1\n", "repeated"),
        ("time,source,target\n", "{},a,b\n", "repeated"),
        ("", "{}: {}\n", "1,024 vertices"),
        ("[\n", "({}, {}),\n", "1,024 vertices"),
        ("[\n", "(0, 1),\n", "repeated"),
        ("graph {\n", "{} -- {};\n", "1,024 vertices"),
        ("", "UndirectedEdge[{}, {}]\n", "1,024 vertices"),
        ("", "Edge {} => {}\n", "1,024 vertices"),
        ("p edge 3000001 3000000\n", "e {} {}\n", "1,024 vertices"),
        ("p edge 2 1\n", "e 1 2\n", "repeated"),
        ("*Vertices 3000001\n", "{0} q{0}\n", "1,024 vertices"),
        ("graph [\n", "node [ id {} ]\n", "1,024 vertices"),
        ("E = [\n", "{} {};\n", "1,024 vertices"),
        ("make_graph(c(\n", "{}, {},\n", "1,024 vertices"),
        ("     [,1] [,2]\n", "[{0},] {0} {1}\n", "1,024 vertices"),
        ('{"links": [\n', '{{"source": {}, "target": {}}},\n', "1,024 vertices"),
        ("qreg q[2];\n", "cz q[{}],q[{}];\n", "1,024 vertices"),
        ("H 0\n", "CZ {} {}\n", "1,024 vertices"),
        ("H 0\n", "CZ 0 1\n", "repeated"),
        ("", "+XZ\n", "2,048 generators"),
    ],
)
def test_an_endless_graph_is_refused_within_a_megabyte(start, template, cause):
    source = lines.LineSource(io.BufferedReader(Endless(start, template)), print)
    [error] = read_graphs(source, InputFormat.AUTO, print)
    assert cause in str(error)


@pytest.fixture
def long(monkeypatch):
    monkeypatch.setattr(lines, "MAX_CHARACTERS", 1 << 16)
    return "A" * (1 << 18)


@pytest.mark.parametrize(
    ("start", "graph"), [("", "A_"), ("", "[(0, 1)]"), ("id,graph6\n", "1,A_"), ("", "+XZ,+ZX")]
)
def test_the_graphs_around_a_line_that_is_too_long_are_answered(start, graph, long):
    first, error, last = graph6s(f"{start}{graph}\n{long}\n{graph}\n")
    assert (first, last, error.line.number) == ("A_", "A_", 2 + bool(start))
    assert "longer than any graph" in str(error)
    assert graph6s(f"{start}{long}\n{graph}\n{graph}")[1:] == ["A_", "A_"]


def test_a_line_that_is_too_long_spoils_the_one_graph_around_it(long):
    for text in (f"0 1\n1 {long}\n1 2\n", f"<graphml><graph>\n{long}\n</graph></graphml>"):
        [error] = graph6s(text)
        assert isinstance(error, LineError)
        assert "longer than any graph" in str(error)


def test_the_largest_graph_may_list_each_edge_both_ways(monkeypatch):
    monkeypatch.setattr(limits, "MAX_REPEATS", 0)
    pairs = itertools.permutations(range(20), 2)
    assert graph6s("".join(f"{u} {v}\n" for u, v in pairs)) == ["S" + "~" * 31 + "{"]


@pytest.fixture
def small_budget(monkeypatch):
    monkeypatch.setattr(budget, "STEPS", 1 << 17)
    monkeypatch.setattr(budget, "BYTES", 1 << 19)


@pytest.mark.usefixtures("small_budget")
@pytest.mark.parametrize(
    ("start", "template"),
    [
        *(("", "\n"), ("", "# c\n"), ("", " " * 99), ("0 1\n", "---\n"), ("p edge 2 1\n", "c\n")),
        *(("[", "0,"), ("[\n", "[],\n"), ("graph {", ";"), ("<graphml>\n", "<a/>\n")),
        *(("Hx\n", "1 1\n"), ("name,pauli\n", "k,XZ\n"), ("qreg q[1];\n", "h q;\n")),
    ],
)
def test_endless_text_uses_up_the_budget(start, template):
    source = lines.LineSource(io.BufferedReader(Endless(start, template)), print)
    [error] = read_graphs(source, InputFormat.AUTO, print)
    assert "for reading one graph" in str(error)


@pytest.mark.usefixtures("small_budget")
def test_each_graph_of_a_stream_renews_the_budget():
    assert graph6s("Bw\n# a comment\n" * 40_000) == ["Bw"] * 40_000


DOUBLING = "".join(f"gate g{i + 1} a {{ g{i} a; g{i} a; }}" for i in range(40))
SMALL = {
    "resets": "qubit[1024] q; for int i in [0:900000] { reset q; }",
    "loops": "qubit[1] q;" + "for int i in [0:999] {" * 3 + "h q; }}}",
    "empty loop": "qubit[1] q; for int i in [0:99999999999] { }",
    "repeats": "H 0\nREPEAT 999999 {\nREPEAT 999999 {\nTICK\n}\n}",
}


@pytest.mark.parametrize("form", SMALL)
def test_a_small_file_cannot_ask_for_endless_work(form):
    assert "steps of work" in str(*read(SMALL[form]))


@pytest.mark.usefixtures("small_budget")
def test_definitions_cannot_double_without_end():
    assert "steps of work" in str(*read(f"qreg q[1]; gate g0 a {{ h a; }} {DOUBLING} g40 q;"))


@pytest.mark.parametrize(
    "text",
    [
        "[" * 9999 + "]" * 9999,
        '{"a":' * 900 + "0" + "}" * 900,
        "graph " + "{" * 9999,
        "qreg q[1]; rz(" + "(" * 999 + "0" + ")" * 999 + ") q;",
        "Graph[{1 <-> 2, " + "1 + " * 900 + "1}]",
        "graph_from_literal(a" + "-a" * 5000 + ")",
        "(* " * 9999,
        "/* " * 9999,
    ],
    ids=range(8),
)
def test_deep_or_unclosed_text_is_refused(text):
    assert {type(entry) for entry in read(text)} == {LineError}


def test_a_long_sum_in_an_option_is_passed_over():
    assert graph6s("Graph[{1 <-> 2}, ImageSize -> " + "1 + " * 900 + "1]") == ["A_"]
