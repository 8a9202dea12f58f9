"""The picture of a circuit on a chip."""

import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from catalogue.core.graphs.graph import Graph
from catalogue.formats.chips.reader import as_chip
from catalogue.render.drawing.chips import chip_picture
from catalogue.render.drawing.geometry import ends_of, spacing
from catalogue.render.drawing.lattices import chip_layout


def example(kind):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(2, 3))
    grid.nodes[5]["error"] = 1
    layers = [[(0, 1)], [(2, 1)], [(1, 0)], [(0, 1)]]
    return chip_picture(as_chip(grid), [2, 0], layers, ["a<b", "c_&"], kind)


def test_it_shows_the_placement_the_couplers_and_their_counts():
    root = ElementTree.fromstring(example("svg"))
    circles = [circle for circle in root.findall("{*}circle") if len(circle)]
    kinds = [circle.get("class") for circle in circles]
    assert kinds == ["vertex", "helper", "vertex", "spare", "spare", "dead"]
    assert [circles[q][0].text for q in (0, 2)] == ["Qubit 0: vertex c_&", "Qubit 2: vertex a<b"]
    lines = {path.get("class"): path.get("d").count("M") for path in root.findall("{*}path")}
    assert lines == {"used": 2, "idle": 3, "broken": 2}
    [count] = root.findall("{*}circle[@class='count']")
    assert [text.text for text in root.findall(f"{{*}}text[@x='{count.get('cx')}']")] == ["3"]
    assert root.find("{*}title").text == "4 gates in 4 layers, on 2 of 5 couplers"


@pytest.mark.parametrize("name", ["path:1", "complete:6", "tree:2x3", "D??"])
def test_any_chip_can_be_drawn_with_no_gate(name):
    chip = as_chip(name)
    root = ElementTree.fromstring(chip_picture(chip, [0], [], None, "svg"))
    assert len(root.findall("{*}circle/{*}title")) == len(chip.graph)


@pytest.mark.parametrize("lost", [0, 3])
@pytest.mark.parametrize("name", ["path:50", "ring:50", "grid:7x9", "heavy-hex:19"])
def test_a_lattice_has_couplers_of_one_length_even_if_some_are_lost(name, lost):
    whole = as_chip(name).graph
    edges = whole.edges()
    del edges[5 : 5 + lost]
    places = chip_layout(Graph.from_edges(len(whole), edges)).places
    u, v = ends_of(whole)
    assert np.allclose(abs(places[u] - places[v]), spacing(places))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_takes_the_picture(tmp_path):
    opening = "\\documentclass{article}\\usepackage{tikz}\\begin{document}\n"
    (tmp_path / "chip.tex").write_text(f"{opening}{example('tikz')}\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "chip.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
