"""A census takes from MER_HOME only what the same census wrote there, for the same root."""

import json
import resource

import pytest

from catalogue.census import counting
from catalogue.census.summary import RULE
from catalogue.core.version import __version__
from jobs import published_census, run_census
from jobs.census import pools
from jobs.errors import CampaignError

OURS, ROOTS, NOTED = {"qubits": 8, "shard": "1/2"}, 13, 6
OTHERS = {
    "qubits": ({"qubits": 7}, {}),
    "shard": ({"shard": "2/2"}, {}),
    "parts": ({"shard": "1/1"}, {}),
    "counted": ({"solve": False}, {}),
    "rule": ({}, {"jobs.census.checkpoint.RULE": RULE + 1}),
    "version": ({}, {"jobs.census.checkpoint.__version__": "0.0.1"}),
}


@pytest.fixture
def interrupted(monkeypatch, tmp_path_factory):
    """Gives the file that a census leaves in a new MER_HOME."""

    def interrupt(done, _total, _orbits):
        if done == NOTED:
            raise KeyboardInterrupt

    def run(options=None, patches=None):
        monkeypatch.setenv("MER_HOME", str(home := tmp_path_factory.mktemp("home")))
        with monkeypatch.context() as patch:
            for name, value in (patches or {}).items():
                patch.setattr(name, value)
            with pytest.raises(KeyboardInterrupt):
                run_census(**OURS | (options or {}), report=interrupt)
        [path] = (home / "census").iterdir()
        return path

    return run


def roots_done_on_resuming(monkeypatch):
    calls, count = [], pools.count_roots
    monkeypatch.setattr(pools, "count_roots", lambda *task: calls.append(task) or count(*task))
    assert run_census(**OURS) == published_census(**OURS)
    return len(calls)


def test_it_says_what_it_is_and_is_resumed(interrupted, monkeypatch):
    heading = json.loads(interrupted().read_text().splitlines()[0])
    assert heading == {"census": "solved", **OURS, "rule": RULE, "version": __version__}
    assert roots_done_on_resuming(monkeypatch) == ROOTS - NOTED


@pytest.mark.parametrize("other", OTHERS)
@pytest.mark.parametrize("how", ["whole", "under our heading", "after our lines"])
def test_nothing_of_another_census_is_taken(other, how, interrupted, monkeypatch):
    theirs = interrupted(*OTHERS[other]).read_bytes().splitlines(keepends=True)
    ours = (path := interrupted()).read_bytes().splitlines(keepends=True)
    kept = {"whole": theirs[:1], "under our heading": ours[:1], "after our lines": ours}[how]
    path.write_bytes(b"".join(kept + theirs[1:]))
    assert roots_done_on_resuming(monkeypatch) == ROOTS - (len(kept) - 1)


def test_a_line_counts_only_for_its_own_root(interrupted, monkeypatch):
    heading, *lines = (path := interrupted()).read_bytes().splitlines(keepends=True)
    places, rests = zip(*(line.split(b" ", 1) for line in lines), strict=True)
    moved = map(b" ".join, zip(places, rests[1:] + rests[:1], strict=True))
    path.write_bytes(b"".join([heading, *moved]))
    assert roots_done_on_resuming(monkeypatch) == ROOTS


def test_nor_for_another_state_in_that_place(interrupted, monkeypatch):
    others = counting.roots_of(8, counting.Shard(2, 2))
    moved = {at - 1: root for at, root in others.items()}
    interrupted(patches={"catalogue.census.counting.roots_of": lambda *_: moved})
    assert roots_done_on_resuming(monkeypatch) == ROOTS


@pytest.mark.parametrize("text", [b"", b"\xff\0 1 2\n", b'352441c2 [0,{"qubits":8}]\n'])
def test_any_other_file_gives_way_to_one_that_resumes(text, interrupted, monkeypatch):
    (path := interrupted()).write_bytes(text)
    with pytest.raises(ZeroDivisionError):
        run_census(**OURS, report=lambda *_: 1 / 0)
    assert len(path.read_bytes().splitlines()) == 2
    assert roots_done_on_resuming(monkeypatch) == ROOTS - 1


@pytest.mark.parametrize("room", [0, 1, 30])
def test_a_full_disk_names_the_file_and_the_census_resumes(room, interrupted, monkeypatch):
    path, limits = interrupted(), resource.getrlimit(resource.RLIMIT_FSIZE)

    monkeypatch.setattr("sys.dont_write_bytecode", True)  # It would be cut short.
    resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + room, limits[1]))
    try:
        with pytest.raises(CampaignError) as caught:
            run_census(**OURS)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert f"{path}: File too large. Make room there, and the same command resumes" in str(
        caught.value
    )
    assert roots_done_on_resuming(monkeypatch) == ROOTS - NOTED
