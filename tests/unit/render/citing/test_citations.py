"""A citation gives the same graph6, orbit key and names through each program that reads it."""

import json
import random
import shutil
import subprocess

import pytest

from catalogue.render.citing.citations import citation
from tests.support.clocks import TIMEOUT

CHARACTERS = "".join(map(chr, range(63, 127)))
SIGNS = [c for c in CHARACTERS if not c.isalpha()]
# The programs do not mind that most of these are not the graph6 of any graph.
STRINGS = [
    "D?{",
    CHARACTERS,
    *("".join(first + second for second in [*SIGNS, "a", "E"]) + first for first in SIGNS),
    # The last character stands alone after a place where the line may break.
    *(f"{sign}{'A' * 14}{sign}{sign}" for sign in [*SIGNS, "e"]),
    r"F```?``fiffl[a]{{{\k{e}\o\\",
    "".join(random.Random(0).choices(CHARACTERS, k=1500)),
]
KEY = "7.lc.0123456789abcdef.2-ghjkmnpqrstvwxyz"
SITE = "https://example.org/~ann/our_mer"
NOTES_ONLY = """<style xmlns="http://purl.org/net/xbiblio/csl" class="in-text" version="1.0">
<info><title/><id/></info><citation><layout><text variable="title"/></layout></citation>
<bibliography><layout><names variable="author"/><text variable="note"/></layout></bibliography>
</style>"""


def needs(*programs, package=None):
    missing = [program for program in programs if not shutil.which(program)]
    if package and not missing and subprocess.call(["kpsewhich", package], stdout=subprocess.PIPE):
        missing = [package]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


def cited(number, style, orbit_key=KEY):
    """Every other one is open, and the first three are from a site."""
    is_open = number % 2
    fields = {
        "qubits": 7,
        "mer": STRINGS[number],
        "mer_edges": 8,
        "lower_bound": 8 - is_open,
        "certified": not is_open,
        "label": None if is_open else f"7.8.{number:012}",
        "evidence": "walk %{\\",
        "provenance": {"version": "1", "orbits": []},
    }
    return citation(fields, style, orbit_key=orbit_key, site=SITE if number < 3 else None)


@pytest.fixture
def run(tmp_path):
    """Runs a program in a folder that holds all the citations."""
    numbers = range(len(STRINGS))
    records = {record: None for n in numbers for record in cited(n, "bibtex").split("\n\n")}
    items = {item["id"]: item for n in numbers for item in json.loads(cited(n, "csl"))}
    (tmp_path / "mer.bib").write_text("\n".join(records), encoding="ascii")
    (tmp_path / "mer.json").write_text(json.dumps([*items.values()]))

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, errors="replace", timeout=TIMEOUT
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        return done.stdout

    return run


def check(printed):
    text = "".join(printed.split())
    assert [string for string in STRINGS if f"graph6:{string})" not in text] == []
    assert text.count("graph6:") == text.count(f"Orbitkey:{KEY}") == len(STRINGS)
    assert text.count("Open,withatleast7andatmost8edges") == len(STRINGS) // 2
    assert "Rozpędek" in text
    return text


def typeset(run, folder, preamble, body, program):
    (folder / "paper.tex").write_text(
        rf"\documentclass{{article}}{preamble}\pagestyle{{empty}}"
        rf"\begin{{document}}\raggedright\nocite{{*}}{body}\end{{document}}"
    )
    latex = "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"
    run(*latex)
    assert "warn" not in run(program, "paper").lower()
    assert "Overfull" not in run(*latex)
    # Without cm-super the font is a bitmap, from which a letter is copied as its code in T1.
    return run("pdftotext", "-raw", "paper.pdf", "-").replace("\xa6", "ę")


@needs("pdflatex", "bibtex", "pdftotext")
def test_bibtex(run, tmp_path):
    body = r"\bibliographystyle{plain}\bibliography{mer}"
    assert check(typeset(run, tmp_path, "", body, "bibtex")).count(SITE) == 3


@needs("pdflatex", "biber", "pdftotext", "kpsewhich", package="biblatex.sty")
def test_biber(run, tmp_path):
    preamble = r"\usepackage[maxnames=9]{biblatex}\addbibresource{mer.bib}"
    check(typeset(run, tmp_path, preamble, r"\printbibliography", "biber"))


@needs("pandoc")
@pytest.mark.parametrize("source", ["mer.bib", "mer.json"])
@pytest.mark.parametrize("style", [[], ["--csl", "notes.csl"]], ids=["default", "notes"])
def test_pandoc(source, style, run, tmp_path):
    (tmp_path / "notes.csl").write_text(NOTES_ONLY)
    (tmp_path / "paper.md").write_text("---\nnocite: '@*'\n---\n")
    options = "--citeproc", "--bibliography", source, *style, "-t", "plain"
    assert f"{SITE}/entries/{KEY}" in check(run("pandoc", "paper.md", *options)) or style


@pytest.mark.parametrize("style", ["text", "bibtex", "csl"])
def test_only_a_citation_without_an_orbit_key_warns_of_other_labels(style):
    warning = "other labels may name the same orbit"
    assert warning in cited(0, style, orbit_key=None)
    assert warning not in cited(0, style)


def test_the_address_is_the_label_s_or_else_the_orbit_key_s_or_else_the_site_s():
    given = [(0, KEY), (1, KEY), (1, None), (3, KEY)]
    urls = [json.loads(cited(number, "csl", key))[0].get("URL") for number, key in given]
    assert urls == [f"{SITE}/entries/7.8.{0:012}", f"{SITE}/entries/{KEY}", SITE, None]


@pytest.mark.parametrize(
    ("qubits", "article"), [(7, "a"), (8, "an"), (11, "an"), (18, "an"), (80, "an"), (110, "a")]
)
def test_title_has_the_right_article(qubits, article, catalogue):
    assert f" of {article} {qubits}-qubit " in catalogue.cite(f"path:{qubits}", "text")
