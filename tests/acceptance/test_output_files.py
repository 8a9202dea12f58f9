"""Every command that writes a file leaves its inputs, and the kind of the target, as they are."""

import os
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

EDGES = "0 1\n1 2\n2 0\n"
# Each command, with {input} for a file of EDGES, and a name for its output.
WITH_INPUT = [
    ("circuit --file {input} -o", "out.stim"),
    ("circuit Bw --chip {input} -o", "out.stim"),
    ("emitters --file {input} --effort 1 -o", "out.stim"),
    ("draw --format svg --file {input} -o", "out.svg"),
    ("mps --file {input} -o", "out.mps"),
    ("minor C~ --file {input} -o", "out.stim"),
    ("grgs --file {input} -p 0.5 --tries 1 --plan", "out.jsonl"),
]
WITHOUT_INPUT = [
    ("export --replace", "out.jsonl"),
    ("export --replace", "out.parquet"),
    ("db backup --replace", "out.zip"),
    ("census 4 --list -o", "out.g6"),
]


@pytest.fixture
def input_path(tmp_path):
    (path := tmp_path / "graph.txt").write_text(EDGES)
    return path


@pytest.mark.parametrize(
    "command",
    [
        *(command for command, _ in WITH_INPUT),
        "mps Bw --weights {input} -o",
        "circuit --hx {input} --hz {input} --logical zero -o",
    ],
)
def test_output_that_is_an_input_is_refused(command, mer, input_path):
    (link := input_path.with_name("link.txt")).symlink_to(input_path)
    for output in (input_path, link):
        result = mer(*command.format(input=input_path).split(), output)
        assert result.returncode == 2
        assert f"it is the input {input_path}" in result.stderr
    assert input_path.read_text() == EDGES


def test_output_that_is_standard_input_is_refused(forked, url, input_path):
    command = [*forked, "circuit", "--database", url, "--file", "-", "-o", input_path]
    with input_path.open() as stdin:
        result = subprocess.run(command, stdin=stdin, capture_output=True, text=True)
    assert (result.returncode, input_path.read_text()) == (2, EDGES)
    assert "it is standard input" in result.stderr


def test_one_path_for_two_outputs_is_refused(mer, tmp_path):
    result = mer("grgs", "Bw", "--plan", tmp_path / "a.svg", "--plot", tmp_path / "a.svg")
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize(("command", "name"), WITH_INPUT + WITHOUT_INPUT)
def test_output_keeps_mode_follows_links_and_fills_a_fifo(command, name, mer, input_path, tmp_path):
    arguments = command.format(input=input_path).split()
    (private := tmp_path / "private").touch(mode=0o600)
    (link := tmp_path / name).symlink_to(private)
    assert mer(*arguments, link).returncode == 0
    assert link.is_symlink()
    assert stat.S_IMODE(private.stat().st_mode) == 0o600
    assert len(expected := private.read_bytes()) > 4

    link.unlink()
    os.mkfifo(fifo := link)
    with ThreadPoolExecutor(1) as pool:
        content = pool.submit(fifo.read_bytes)
        with fifo.open("wb"):  # Ends the reader even if the command never opens the FIFO.
            assert mer(*arguments, fifo).returncode == 0
    assert fifo.is_fifo()
    assert content.result()[:4] == expected[:4]


def test_output_keeps_hard_links(mer, tmp_path):
    (first := tmp_path / "first.stim").touch()
    (second := tmp_path / "second.stim").hardlink_to(first)
    assert mer("circuit", "Bw", "-o", first).returncode == 0
    assert second.read_text() == mer("circuit", "Bw").stdout


def test_output_to_dev_stdout_appends_to_a_redirected_file(mer, forked, url, tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stdout:
        command = [*forked, "circuit", "Bw", "--database", url, "-o", "/dev/stdout"]
        subprocess.run(command, stdout=stdout, check=True)
    assert log.read_text() == "earlier\n" + mer("circuit", "Bw").stdout
