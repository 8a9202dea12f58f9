import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import psycopg
import pytest

from catalogue import Catalogue, InputError, StoreError, erdos_renyi, solve, verify
from catalogue.proof.certificate import sealed
from catalogue.render.citing.citations import citation
from catalogue.render.drawing.pictures import picture
from tests.support import plain

# Between them, every character that graph6 has beside letters.
AWKWARD = ["@", "A_", r"G?\^`{", "G[]|}{", "G~~~~{", "E?`?"]
NAMES = ["<b>&amp;", "a_b^{c}", "\\end%$#~", "Łódź é", "α--β", "\x1b[31m", "\"'`"]  # noqa: RUF001


def named_graph():
    return nx.relabel_nodes(nx.wheel_graph(len(NAMES)), dict(enumerate(NAMES)))


def test_certificates_hold_and_separate_catalogues_agree_on_labels(catalogue, new_url):
    graphs = [plain.random_graph(seed, 0, 16) for seed in range(40)]
    with Catalogue(new_url(with_schema=True)) as other:
        for seed, graph in enumerate(graphs):
            ours = catalogue.certificate(graph)
            theirs = other.certificate(plain.scrambled(graph, seed))
            assert ours["label"] == theirs["label"] is not None
            for document in (ours, theirs, other.certificate(ours["label"])):
                plain.check_answer(document)
                assert verify(json.loads(json.dumps(document))).verified


@pytest.mark.parametrize("keyed", [True, False])
def test_larger_graphs_have_certificates(keyed, catalogue, monkeypatch):
    if not keyed:
        monkeypatch.setattr("catalogue.orbits.keys.orbit_key", lambda _graph: None)
    union = nx.disjoint_union_all([nx.petersen_graph()] * 2 + [nx.cycle_graph(20)])
    for graph in (nx.cycle_graph(18), union):
        for seed in range(2):
            document = catalogue.certificate(plain.scrambled(graph, seed), time_limit=600)
            assert document["label"]
            assert verify(document).verified


def test_a_certificate_never_changes(catalogue, sql, monkeypatch):
    graph = erdos_renyi(18, 0.5)
    still_open = catalogue.certificate(graph, time_limit=0)
    assert (still_open["certified"], still_open["label"]) == (False, None)
    closed = catalogue.certificate(graph, time_limit=600)
    assert verify(still_open).verified
    monkeypatch.setattr("catalogue.service.certifying.__version__", "99")
    assert catalogue.certificate(graph) == closed
    assert closed["provenance"]["orbits"][0]["bound"]["evidence"] == closed["evidence"]
    for statement in ("UPDATE certificate SET document = ''", "DELETE FROM certificate"):
        with pytest.raises(psycopg.errors.CheckViolation):
            sql(statement)


def test_an_altered_certificate_is_false_even_with_a_new_digest(catalogue):
    ours, other = catalogue.certificate("E?~o"), catalogue.certificate("EhCG")
    assert ours["label"][:4] == other["label"][:4]
    assert verify(json.loads(json.dumps(ours).replace(": 5.0}", ": 5}"))).verified
    assert "altered" in verify(ours | {"method": "guess"}).reason
    for names in (["label"], ["label", "label_graph"], ["input"], ["lc_sequence"]):
        assert verify(sealed(ours | {name: other[name] for name in names})).status == "false"


def test_citations_give_the_label_the_graph_and_the_paper_and_no_address(catalogue):
    entry = catalogue.lookup("IheA@GUAo")
    graph6 = catalogue.lookup(entry.label).input
    text, bibtex, csl = (catalogue.cite(entry.input, style) for style in ("text", "bibtex", "csl"))
    assert graph6 in text
    assert json.loads(csl)[0]["custom"]["graph6"] == graph6
    for cited in (text, bibtex, csl):
        assert all(part in cited for part in (entry.label, "Certified", "Goodenough"))
        assert not re.search("doi|url|http", cited, re.IGNORECASE)
    with pytest.raises(InputError, match="bibtex, csl, text"):
        catalogue.cite("Bw", "apa")


def test_an_open_result_is_cited_as_bounds(catalogue):
    entry = catalogue.lookup(erdos_renyi(30, 0.5), time_limit=0)
    for style in ("text", "bibtex", "csl"):
        cited = catalogue.cite(entry.input, style, time_limit=0)
        assert f"at least {entry.lower_bound} and at most {entry.mer_edges} edges" in cited
        assert not re.search("certified|minimum edge rep", cited, re.IGNORECASE)


def test_a_read_only_catalogue_stores_nothing(catalogue, url, sql, new_url):
    label = catalogue.lookup(nx.cycle_graph(7)).label
    with Catalogue(url, read_only=True) as reader:
        assert reader.certificate(plain.scrambled(nx.cycle_graph(7), 1))["label"] == label
        assert reader.lookup("D~{").orbit is None
    counts = [sql(f"SELECT count(*) FROM {t}").fetchone()[0] for t in ("graph", "certificate")]
    assert counts == [1, 0]
    with pytest.raises(StoreError, match="holds no catalogue"):
        Catalogue(new_url(), read_only=True)


def test_names_stay_text_in_svg():
    answer = solve(named_graph())
    left, right = ElementTree.fromstring(picture(answer, "svg")).findall("{*}g")
    for side in (left, right):
        shown = [text.text for text in side.findall("{*}text")]
        assert shown == [name.replace("\x1b", "\\x1b") for name in NAMES]


@pytest.mark.skipif(
    not all(map(shutil.which, ("pdflatex", "bibtex", "pdftotext"))), reason="needs LaTeX"
)
@pytest.mark.parametrize("style", ["plain", "alpha"])
def test_latex_compiles_citations_and_pictures(style, catalogue, tmp_path):
    documents = [catalogue.certificate(graph) for graph in AWKWARD]
    documents.append(catalogue.certificate(erdos_renyi(30, 0.5), time_limit=0))
    # A label's graph is sparse, and would spare LaTeX most of the characters.
    documents = [d | {"label_graph": d["input"]} for d in documents]
    cited = (citation(d, "bibtex", orbit_key=None) for d in documents)
    records = {record for text in cited for record in text.split("\n\n")}
    (tmp_path / "mer.bib").write_text("\n".join(records))
    (tmp_path / "picture.tex").write_text(picture(solve(named_graph()), "tikz"))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}\input{picture}\nocite{*}"
        rf"\bibliographystyle{{{style}}}\bibliography{{mer}}\end{{document}}"
    )
    latex = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    for command in (latex, ["bibtex", "paper"], latex, ["pdftotext", "-raw", "paper.pdf"]):
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert run.returncode == 0, run.stdout
        assert "Warning--" not in run.stdout
    text = "".join((tmp_path / "paper.txt").read_text().split())
    for expected in (*(d["input"] for d in documents), *NAMES[:3]):
        assert expected in text
