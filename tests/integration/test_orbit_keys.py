import hashlib
import json
import re

import networkx as nx
import pytest

from catalogue import Catalogue, InconsistencyError, InputError, verify
from catalogue.core.errors import NotStoredError
from catalogue.core.graphs.graph6 import is_graph6
from catalogue.service.names import labels
from tests.released.test_stored_files import objects, releases_with
from tests.support import plain

STAR = "5.lc.b9phh71x2ncp85sd"
STYLES = ("text", "bibtex", "csl")
UNION = nx.disjoint_union_all([nx.complete_graph(3), nx.empty_graph(2), nx.path_graph(2)])
UNION_KEY = "7.lc.4agmkdncj2zm9dax-qb7spazs76hw76r4-vt2nsy9qr8s78dme.2"


def test_orbit_keys_never_change(catalogue):
    graphs = ["?", "@", "A?", "D~{", nx.petersen_graph(), UNION]
    keys = [entry.orbit_key for entry in catalogue.lookup_many(graphs)]
    assert keys == [
        "0.lc.0",
        "1.lc.vt2nsy9qr8s78dme",
        "2.lc.vt2nsy9qr8s78dme.2",
        STAR,
        "10.lc.qnz9k1nts9xcpjn4",
        UNION_KEY,
    ]
    for key in keys:
        assert (labels.is_label(key), is_graph6(key)) == (True, False)
        assert labels.LABEL.fullmatch(key)
        assert re.fullmatch("[0-9a-z.-]+", key)
        assert catalogue.lookup(key).orbit_key == key


def test_an_orbit_key_is_the_hash_of_the_graph_that_it_returns(catalogue):
    catalogue.lookup("D~{")
    bits = int(hashlib.sha256(f"1 {catalogue.lookup(STAR).input}".encode()).hexdigest()[:20], 16)
    letters = ("0123456789abcdefghjkmnpqrstvwxyz"[bits >> s & 31] for s in range(75, -1, -5))
    assert f"5.lc.{''.join(letters)}" == STAR


def test_catalogues_agree_on_open_large_and_disconnected_orbits(catalogue, new_url):
    large = nx.gnp_random_graph(20, 0.5, 1)
    with Catalogue(new_url(with_schema=True)) as other:
        for graph in (large, nx.cycle_graph(30), nx.disjoint_union(large, UNION)):
            ours = catalogue.lookup(graph, time_limit=0)
            member = plain.scrambled(graph, 1)
            assert other.lookup(member, solve=False).orbit_key == ours.orbit_key is not None
            theirs = other.lookup(member, time_limit=0)
            named = other.lookup(ours.orbit_key, time_limit=0)
            plain.check_answer(named.to_dict())
            assert (named.orbit_key, named.orbit) == (theirs.orbit_key, theirs.orbit)
            assert named.input == catalogue.lookup(theirs.orbit_key, solve=False).input
            assert ours.orbit_key in other.cite(member, "text", time_limit=0)
        assert {e.orbit_key for e in other.search()} == {e.orbit_key for e in catalogue.search()}
        assert [entry.qubits for entry in other.search(certified=False)][:1] == [20]


def test_a_read_only_catalogue_resolves_a_union_without_computing_keys(catalogue, url, monkeypatch):
    list(catalogue.lookup_many(["@", "A_", "Bw"]))
    monkeypatch.setattr("catalogue.orbits.keys.orbit_key", pytest.fail)
    with Catalogue(url, read_only=True) as reader:
        entry = reader.lookup(UNION_KEY)
    assert (entry.orbit_key, entry.mer_edges, entry.certified) == (UNION_KEY, 3, True)


@pytest.mark.parametrize(
    "text",
    [STAR[:-1], STAR.upper(), f"0{STAR}", f"{STAR}.1", f"{STAR}-{STAR[5:]}", f"{STAR}.99999"],
)
def test_a_malformed_orbit_key_is_called_that(text):
    with pytest.raises(InputError, match="not a well-formed orbit key"):
        labels.is_label(text)


def test_an_orbit_key_that_is_slightly_wrong_names_nothing(catalogue):
    list(catalogue.lookup_many(["D~{", UNION]))
    for key in (f"{STAR[:-1]}e", f"6{STAR[1:]}", UNION_KEY[:-2], UNION_KEY[:21]):
        with pytest.raises(NotStoredError, match="has no orbit key"):
            catalogue.lookup(key)
    with pytest.raises(InputError, match="the most is 1,024"):
        catalogue.lookup(f"5000{STAR[1:]}.1000")
    with pytest.raises(InputError, match="more components than"):
        catalogue.lookup(f"{STAR}.6")


def test_a_hash_that_fits_two_orbits_or_the_wrong_one_is_an_error(catalogue, sql):
    list(catalogue.lookup_many(["D~{", "DhC"]))
    sql("ALTER TABLE orbit DISABLE TRIGGER only_tighten")
    start = "SELECT substr(digest, 1, 10) FROM orbit WHERE anchor = 'Ds_'"
    sql(f"UPDATE orbit SET digest = ({start}) || substr(digest, 11)")
    with pytest.raises(InputError, match="more than one stored orbit"):
        catalogue.lookup(STAR)
    sql("UPDATE orbit SET digest = 'elsewhere' WHERE anchor = 'Ds_'")
    with pytest.raises(InconsistencyError, match="not its own"):
        catalogue.lookup(STAR)


def test_a_provisional_component_leaves_no_orbit_key(catalogue, monkeypatch):
    list(catalogue.lookup_many(["Bw", "BW"]))
    monkeypatch.setattr("catalogue.orbits.keys.orbit_key", lambda _graph: None)
    for graph in (nx.path_graph(18), nx.disjoint_union(nx.path_graph(18), nx.complete_graph(3))):
        entry = catalogue.lookup(graph)
        assert (entry.provisional, entry.certified, entry.orbit_key) == (True, True, None)
        assert "other labels may name the same orbit" in catalogue.cite(graph)
    assert [entry.orbit_key for entry in catalogue.search()] == ["3.lc.4agmkdncj2zm9dax", None]


def test_verify_computes_an_orbit_key_again(catalogue):
    claim = catalogue.lookup("D~{").to_dict()
    assert "orbit_key" in verify(claim).recomputed
    assert verify(claim | {"orbit_key": f"6{STAR[1:]}"}).status == "false"


def test_commands_take_an_orbit_key(catalogue, mer):
    list(catalogue.lookup_many(["D~{", UNION]))
    for lines in ([STAR, UNION_KEY], [UNION_KEY], [STAR, "D~{", "5.4.tahtz1c55hfy"]):
        done = mer("lookup", "--json", STAR, "--file", "-", stdin="\n".join(lines))
        found = [json.loads(line)["orbit_key"] for line in done.stdout.splitlines()]
        assert found == [STAR, *(UNION_KEY if line == UNION_KEY else STAR for line in lines)]
    for command in ("cite", "certificate", "draw", "circuit"):
        assert mer(command, STAR).stdout == mer(command, "Ds_").stdout != ""


@releases_with("certificates.jsonl")
def test_an_old_certificate_is_cited_with_its_orbit_key(release, mer, catalogue):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    graphs = [d["input"] for d in objects(release / "certificates.jsonl") if d["qubits"] <= 16]
    assert graphs
    for entry in catalogue.lookup_many(graphs, solve=False):
        cited = {style: catalogue.cite(entry.input, style, solve=False) for style in STYLES}
        assert f"Orbit key: {entry.orbit_key}." in cited["text"]
        assert json.loads(cited["csl"])[0]["custom"]["orbit_key"] == entry.orbit_key
        assert entry.orbit_key in cited["bibtex"].replace(r"}\allowbreak \texttt{", "")
