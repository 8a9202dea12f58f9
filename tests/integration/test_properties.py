"""Describing, storing, searching and auditing the properties of orbits."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from alembic import command
from alembic.config import Config

from catalogue import Catalogue, InputError, verify
from catalogue.core.errors import InconsistencyError, NotStoredError
from catalogue.orbits.properties import INVARIANTS
from catalogue.service.exchange.property_audit import audit_properties
from catalogue.service.property_text import property_rows
from catalogue.storage.database import Database
from catalogue.storage.filters import SORTS
from catalogue.storage.server import backup, migrate
from catalogue.storage.tables import search_table
from tests.support import plain, plain_gates, plain_invariants


def verdicts(url):
    with Database(url) as database:
        return database.snapshot(lambda db: [v for _, v in audit_properties(db, 1e6)])


@pytest.mark.parametrize("seed", range(6))
def test_the_witnesses_are_reached_from_the_given_member(seed, catalogue):
    graph = plain.random_graph(seed, 5, 7)
    graph = nx.disjoint_union_all([graph, nx.cycle_graph(5), nx.complete_graph(5)][: seed % 3 + 1])
    first = catalogue.describe(graph)
    member = plain.scrambled(graph, seed)
    found = catalogue.describe(member, solve=False)
    assert [getattr(found, name) for name in INVARIANTS] == [
        getattr(first, name) for name in INVARIANTS
    ]
    for witness in filter(None, [found.shallowest, found.bipartite, *found.mers]):
        reached = plain.replay(member, witness["lc_sequence"])
        assert (plain.to_g6(reached), len(reached.edges)) == (witness["graph6"], witness["edges"])
        parts = map(reached.subgraph, nx.connected_components(reached))
        if "depth" in witness:
            assert max(map(plain_invariants.chromatic_index, parts)) == witness["depth"]
        else:
            assert nx.is_bipartite(reached)
    assert plain_gates.tree_width(member, found.rank_width_tree) == found.rank_width
    assert plain_gates.tree_width(member, found.linear_rank_width_order) == found.linear_rank_width
    shallowest = found.shallowest["depth"], found.shallowest["edges"]
    assert shallowest == (found.min_depth, found.edges_at_min_depth)
    assert {mer["edges"] for mer in found.mers} == {found.mer_edges}
    assert len({catalogue.lookup(mer["graph6"]).canonical for mer in found.mers}) == found.mer_count
    assert json.loads(json.dumps(found.to_dict()))["mers"] == found.mers


def test_the_smallest_graphs(catalogue):
    none, one = catalogue.describe("?"), catalogue.describe("@")
    assert (none.distance, none.weight_enumerator, none.automorphisms) == (None, [1], 1)
    assert (one.distance, one.weight_enumerator, one.automorphisms, one.min_depth) == (
        1,
        [1, 1],
        2,
        0,
    )


@pytest.mark.parametrize("n", range(4))
def test_a_graph_with_no_edge_has_no_width(n, catalogue):
    found = catalogue.describe(nx.empty_graph(n))
    assert (found.rank_width, found.linear_rank_width) == (0, 0)
    assert found.rank_width_tree == found.linear_rank_width_order == [*range(n)]
    assert verify(found.to_dict()).verified


def test_the_text_gives_the_witnesses_in_the_user_s_names(catalogue):
    rows = dict(property_rows(catalogue.describe(nx.cycle_graph("abcde"))))
    assert (rows["rank-width"], rows["linear rank-width"]) == ("2", "2")
    for title in ("tree of cuts", "order of cuts"):
        assert sorted(re.findall(r"\w", rows[title])) == [*"abcde"]


def test_bounds_on_a_width_are_verified_and_are_not_filled_again(catalogue, url, monkeypatch):
    claim = catalogue.describe("grid:5x6", time_limit=0).to_dict()
    assert (claim["rank_width"], claim["bounds"]["rank_width"]) == (None, [2, 5])
    claim = {name: claim[name] for name in ("input", "mer", "mer_edges", "lc_sequence")} | {
        "lower_bound": 0,
        "bounds": {"rank_width": [2, 5]},
        "rank_width_tree": claim["rank_width_tree"],
    }
    assert {"bounds", "rank_width_tree"} <= set(verify(claim, time_limit=0).recomputed)
    for change, status in (
        ({"bounds": {"rank_width": [2, 4]}}, "false"),
        ({"bounds": {"rank_width": [3, 5]}}, "unchecked"),
        ({"rank_width_tree": [*range(0, 30, 2), *range(1, 30, 2)]}, "false"),
    ):
        assert verify(claim | change, time_limit=0).status == status
    monkeypatch.delattr("catalogue.orbits.invariants.computing.widths_of")
    found = catalogue.search(rank_width=4, fill=True)
    assert (found.count(), found.lacking) == (0, 1)


def test_what_was_stored_without_widths_gets_them_on_demand(catalogue, url, sql, monkeypatch):
    catalogue.search(qubits=(2, 6), complete=True)
    with Database(url) as database:
        config = Config()
        config.set_main_option("script_location", str(migrate.scripts()))

        def there_and_back(connection):
            config.attributes["connection"] = connection
            command.downgrade(config, "0007")
            command.upgrade(config, "head")

        database.write(there_and_back)
    assert sql("SELECT count(*) FROM description WHERE document ~ 'width'").fetchone() == (0,)
    assert [verdict.status for verdict in verdicts(url)] == ["verified"] * 19
    old = catalogue.describe("Dhc", solve=False)
    assert (old.distance, old.rank_width, old.rank_width_tree) == (3, None, None)
    assert dict(property_rows(old))["rank-width"] == "not known"
    assert catalogue.search(qubits=(2, 6), distance=3).complete

    def standing(**asked):
        found = catalogue.search(**{"qubits": (2, 6), "linear_rank_width": 2} | asked)
        return found.count(), found.lacking, found.complete

    monkeypatch.delattr("catalogue.service.describing.described")  # The rest is not done again.
    assert standing() == (0, 19, False)
    assert catalogue.describe("Dhc").rank_width == 2
    assert standing() == (1, 18, False)
    assert standing(qubits=5, fill=True) == (1, 0, True)
    assert standing(complete=True) == (5, 0, True)
    monkeypatch.undo()
    assert [verdict.status for verdict in verdicts(url)] == ["verified"] * 19


def test_a_stored_width_that_its_witness_misses_is_not_given_out(catalogue, url, sql):
    catalogue.describe("Dhc")
    sql("UPDATE description SET document = replace(document, 'width\":[[2,2]', 'width\":[[1,1]')")
    sql("UPDATE orbit SET rank_width = 1, linear_rank_width = 1")
    assert "does not show 1" in verdicts(url)[0].reason
    with pytest.raises(InconsistencyError, match="does not replay"):
        catalogue.describe("Dhc")


def test_more_time_adds_to_what_is_known_and_read_only_stores_nothing(catalogue, url, sql):
    ring = nx.cycle_graph(22)
    catalogue.lookup(ring, time_limit=600)
    assert catalogue.describe(ring, solve=False).distance is None
    with Catalogue(url, read_only=True) as reader:
        assert reader.describe(ring, time_limit=600).automorphisms == 44
        assert reader.describe("D~{").distance is None
    assert sql("SELECT count(*) FROM description").fetchone() == (0,)
    assert catalogue.describe(ring, time_limit=0).automorphisms is None
    assert catalogue.search(automorphisms=44).lacking == 1
    assert catalogue.describe(ring, time_limit=600).automorphisms == 44
    assert catalogue.search(automorphisms=44).count() == 1
    assert [verdict.status for verdict in verdicts(url)] == ["verified"]


def test_a_search_says_what_is_missing_and_fills_it(catalogue):
    catalogue.lookup("Dhc")
    found = catalogue.search(qubits=5, distance=3)
    assert (list(found), found.complete, found.lacking) == ([], False, 1)
    found = catalogue.search(qubits=5, distance=3, fill=True)
    assert (found.count(), found.complete, found.lacking) == (1, False, 0)
    found = catalogue.search(qubits=(1, 6), complete=True)
    assert (found.count(), len(list(found)), found.complete) == (20, 20, True)
    assert catalogue.complete_sizes() == {2: 1, 3: 1, 4: 2, 5: 4, 6: 11}
    assert catalogue.search(mer_edges=(None, 5)).complete
    assert not catalogue.search(mer_edges=(None, 6)).complete
    assert not catalogue.search(distance=4).complete
    with pytest.raises(InputError, match="mer campaign run census-11 --census 11"):
        catalogue.search(qubits=(9, 11), complete=True)
    with pytest.raises(InputError, match="no filter 'depth'"):
        catalogue.search(depth=3)


def test_filters_orders_and_pages_agree_with_python(catalogue):
    catalogue.search(qubits=(2, 7), complete=True)
    for n in (8, 9):
        catalogue.lookup(nx.cycle_graph(n))
    every = list(catalogue.search())
    found = catalogue.search(schmidt=(2, 3), two_colourable=False, min_depth=(None, 3))
    assert [e.label for e in found] == [
        e.label
        for e in every[:-2]
        if 2 <= e.schmidt_lower <= e.schmidt_upper <= 3
        and not e.two_colourable
        and e.min_depth <= 3
    ]
    assert found.lacking == 2
    for field in SORTS:
        known = sorted(
            (e for e in every if getattr(e, field) is not None), key=lambda e: getattr(e, field)
        )
        rest = [e for e in every if e not in known]
        for sort, expected in ((field, known + rest), (f"-{field}", known[::-1] + rest[::-1])):
            labels, after = [], None
            while after or not labels:
                page = catalogue.search(sort=sort, after=after, limit=23)
                labels += [entry.label for entry in page]
                after = page.next
            assert labels == [entry.label for entry in expected], sort


@pytest.mark.parametrize("name", ["label", "orbit_key"])
@pytest.mark.parametrize("graph6", ["Dhc", "EwCW", "E?`o", "@"])
def test_a_small_label_resolves_in_a_new_catalogue(graph6, name, catalogue, new_url):
    cited = catalogue.lookup(graph6)
    with Catalogue(new_url(with_schema=True)) as other:
        assert other.lookup(getattr(cited, name)).label == cited.label
        with pytest.raises(NotStoredError, match="mistyped"):
            other.lookup(re.sub("[0-9a-z]{12}", "0" * 12, getattr(cited, name), count=1))
        with pytest.raises(NotStoredError, match="Look up its graph"):
            other.lookup("9.9.000000000000", solve=False)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE orbit SET distance = 2",
        "UPDATE description SET document = replace(document, '[1,0,0,10,15,6]', '[1,0,0,10,14,7]')",
        """UPDATE description SET document = replace(document, ':null', ':"ZZZZZ"');
        UPDATE orbit SET two_colourable = true""",
        "UPDATE description SET document = '{}'",
        "DELETE FROM description",
        "UPDATE orbit SET rank_width = 1",
        r"""UPDATE description SET document = regexp_replace(document, '\d]]}', '9]]}')""",
        "UPDATE tally SET orbits = 2",
    ],
)
def test_the_audit_finds_damage(damage, catalogue, url, sql):
    catalogue.describe("Dhc")
    assert [verdict.status for verdict in verdicts(url)] == ["verified"]
    sql(damage)
    assert "false" in [verdict.status for verdict in verdicts(url)]


def test_the_running_count_survives_writers_at_once_and_a_restore(
    catalogue, url, new_url, tmp_path
):
    graphs = [plain.random_graph(seed, 4, 8) for seed in range(60)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(catalogue.describe, graphs[:30]))
        list(pool.map(catalogue.lookup, graphs))
    with Database(url) as source, Database(new_url()) as target:
        backup.write_backup(source, tmp_path / "backup")
        backup.restore_backup(target, tmp_path / "backup", replace=False)
        counts = source.read(search_table.counts_afresh)
        assert source.read(search_table.counts) == target.read(search_table.counts) == counts
        assert len({kind.missing for kind in counts}) == 2
