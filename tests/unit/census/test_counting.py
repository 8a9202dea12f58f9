import json

import numpy as np
import pytest

from catalogue import InconsistencyError, InputError, solve, verify
from catalogue.census import counting, published
from catalogue.orbits.augmentation.children import ChildBatch
from catalogue.orbits.published import CONNECTED_ORBITS
from jobs import published_census, run_census
from jobs.census import pools


@pytest.mark.parametrize("qubits", range(1, 9))
def test_a_census_is_the_published_one(qubits):
    found = run_census(qubits)
    assert (found.orbits, found.complete) == (CONNECTED_ORBITS.get(qubits, 1), True)
    assert found == published_census(qubits)
    assert {solve(graph6).mer_edges for graph6 in found.hardest} == {max(found.by_mer_edges)}


def test_shards_part_the_orbits():
    shards = [run_census(8, shard=(number, 3)) for number in (1, 2, 3)]
    assert sum(shard.mass for shard in shards) == published_census(8).mass
    assert not any(shard.complete for shard in shards)
    assert run_census(9, shard="3/16") == published_census(9, shard="3/16")
    assert run_census(5, shard="900/1024") == published_census(5, shard="900/1024")
    for shard in ("0/4", "5/4", "3", (1, 2, 3)):
        with pytest.raises(InputError, match="shard"):
            run_census(5, shard=shard)


@pytest.mark.parametrize(("copies", "fault"), [(0, "missing"), (2, "counted twice")])
def test_one_orbit_too_few_or_too_many_is_caught(copies, fault, monkeypatch):
    connected, broods = ChildBatch.connected, []

    def spoilt(brood):
        broods.append(found := connected(brood))
        if len(found.subsets) == 0 or sum(len(each.subsets) > 0 for each in broods) != 3:
            return found
        return ChildBatch(
            found.parent, *(np.r_[[c[0]] * copies, c[1:]].astype(int) for c in found[1:])
        )

    monkeypatch.setattr(ChildBatch, "connected", spoilt)
    with pytest.raises(InconsistencyError, match=fault):
        run_census(7)


def test_a_census_resumes_from_a_damaged_checkpoint(monkeypatch, tmp_path):
    monkeypatch.setenv("MER_HOME", str(tmp_path))

    def interrupt(done, _total, _orbits):
        if done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_census(8, report=interrupt)
    [path] = (tmp_path / "census").iterdir()
    path.write_bytes(path.read_bytes().replace(b'"orbits":', b'"orbits":1', 1)[:-9])
    calls, count = [], pools.count_roots
    monkeypatch.setattr(pools, "count_roots", lambda *task: calls.append(task) or count(*task))
    assert run_census(8) == published_census(8)
    assert (len(calls), path.exists()) == (26 - 10 + 2, False)


def test_the_tables_have_the_right_masses_and_their_certificates_hold():
    assert published.sizes() == list(range(1, 14))
    trees = [1, 1, 1, 2, 3, 6, 11, 23, 47, 106, 235, 551, 1301]  # OEIS A000055
    for qubits in published.sizes():
        found = published_census(qubits)
        assert found.complete
        assert sum(found.by_distance.values()) == found.orbits
        assert found.orbits == CONNECTED_ORBITS.get(qubits, found.orbits)
        assert sum(found.by_mer_edges.values()) == found.orbits
        # No two trees are in one orbit.
        assert found.by_mer_edges[qubits - 1] == trees[qubits - 1]
        certificates = published.hardest_certificates(qubits)
        most, count = max(found.by_mer_edges.items())
        assert [each["mer_edges"] for each in certificates] == [most] * count
        assert len({each["label"] for each in certificates}) == count
        assert all(verify(each).verified for each in certificates)
        assert json.loads(json.dumps(found.to_dict()))["mass"] == str(found.mass)


def test_a_size_that_lacks_a_shard_is_not_given(monkeypatch):
    shards = published.shards_of(9)
    del shards[5]
    monkeypatch.setattr(published, "shards_of", lambda _qubits: shards)
    monkeypatch.setattr(published, "sizes", lambda: [8])
    with pytest.raises(InputError, match="no such table"):
        published_census(9)


def test_the_rule_that_the_tables_rest_on_has_not_changed():
    """A shard of 11 qubits has one root, which needs all the smaller sizes to be found."""
    assert run_census(11, shard="77/1024") == published_census(11, shard="77/1024")
    assert len(counting.roots_of(11, counting.Shard())) == 675
