"""The files that each release wrote open whole, with the same labels."""

import gzip
import json
import zipfile
from pathlib import Path

import pytest

from catalogue import Catalogue, plan_fusions, verify
from jobs import Census, Circuits, campaign_status, run_campaign, run_census
from tests.released.write_files import BUILT, CAMPAIGN, DESCRIBED, EMITTED, ON_CHIPS
from tests.support import fusion_plans, plain
from tests.support.queue_bench import Bench

FOLDER = Path(__file__).parent
RENAMED = {"circuit": "solution"}
KEPT = (
    *("canonical", "mer", "mer_edges", "lower_bound", "certified"),
    *("method", "evidence", "label", "provisional"),
)


def releases_with(name):
    folders = [path.parent for path in sorted(FOLDER.glob(f"*/{name}"))]
    assert folders
    return pytest.mark.parametrize("release", folders, ids=lambda folder: folder.name)


def objects(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def check_entries(release, url):
    with Catalogue(url, read_only=True) as catalogue:
        assert catalogue.complete_sizes() == {2: 1, 3: 1, 4: 2, 5: 4}
        for old in objects(release / "entries.jsonl"):
            new = catalogue.lookup(old["input"]).to_dict()
            plain.check_answer(new)
            assert [new[name] for name in KEPT] == [old[name] for name in KEPT]
            if old["label"]:
                assert catalogue.lookup(old["label"]).label == old["label"]
            if not old["provisional"]:
                member = plain.scrambled(plain.from_g6(old["input"]), 1)
                assert catalogue.lookup(member).orbit == new["orbit"]


def check_circuits(release, url):
    """With no time to seek others, these are the stored ones."""
    if (path := release / "circuits.jsonl").exists():
        with Catalogue(url, read_only=True) as catalogue:
            for graph, old in zip(BUILT, objects(path), strict=True):
                assert catalogue.describe(graph, solve=False).gate_count == old["gate_count"]
                new = catalogue.circuit(graph, optimize="gates", time_limit=0).to_dict()
                assert old.pop("gate_lower_bound") <= new["gate_lower_bound"]
                assert old.pop("gates_certified") <= new["gates_certified"]
                assert old.items() <= json.loads(json.dumps(new)).items()


def check_solutions(release, url):
    """With a time limit of 0, the circuits on chips and the protocols are the stored ones."""
    if (path := release / "chip-circuits.jsonl").exists():
        with Catalogue(url, read_only=True) as catalogue:
            for (graph, chip), old in zip(ON_CHIPS, objects(path), strict=True):
                new = catalogue.circuit(graph, chip=chip, time_limit=0).to_dict()
                assert old.items() <= json.loads(json.dumps(new)).items()
            for graph, old in zip(EMITTED, objects(release / "emissions.jsonl"), strict=True):
                new = catalogue.emitters(graph, time_limit=0).to_dict()
                assert old.items() <= json.loads(json.dumps(new)).items()


@releases_with("backup.zip")
def test_a_backup_is_restored_whole(release, mer, url, sql):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    with zipfile.ZipFile(release / "backup.zip") as archive:
        for table in (name[:-4] for name in archive.namelist() if name.endswith(".tsv")):
            rows = archive.read(f"{table}.tsv").count(b"\n")
            assert sql(f"SELECT count(*) FROM {RENAMED.get(table, table)}").fetchone() == (rows,)
    check_entries(release, url)
    check_circuits(release, url)
    check_solutions(release, url)
    assert mer("verify", "--catalogue").returncode == 0


@releases_with("campaign.json")
def test_a_half_done_campaign_is_finished(release, mer, url, catalogue, sql):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    [old] = objects(release / "campaign.json")
    assert old.items() <= campaign_status("half", database=url).to_dict().items()
    sql("UPDATE campaign SET name = 'c', cancelled = false WHERE name = 'half'")
    with (bench := Bench(url)).database:
        new = bench.finish()
    assert (new.state, new.done, new.certified) == ("finished", 40, 40)
    assert all(entry.label for entry in catalogue.lookup_many(CAMPAIGN, solve=False))


@releases_with("census.zip")
def test_a_half_done_census_is_finished(release, mer, url, catalogue, sql):
    assert mer("db", "restore", release / "census.zip").returncode == 0
    assert campaign_status("census", database=url).pending
    before = {entry.orbit: entry.label for entry in catalogue.search()}
    sql("UPDATE campaign SET name = 'c', cancelled = false")
    bench = Bench(url, Census(9))
    with bench.database:
        status = bench.finish()
    assert (status.state, status.certified) == ("finished", 586)
    assert sql("SELECT count(*) FROM job").fetchone() == (status.done,)
    assert catalogue.complete_sizes()[9] == 440
    after = {entry.orbit: entry.label for entry in catalogue.search()}
    assert before.items() < after.items()
    assert len(set(after.values()) - {None}) == 586


@releases_with("snapshot.jsonl.gz")
def test_a_snapshot_is_verified_and_imported(release, mer, url):
    assert mer("verify", release / "snapshot.jsonl.gz").returncode == 0
    summary = json.loads(mer("import", "--json", release / "snapshot.jsonl.gz").stdout)
    assert (summary["new"], summary["unverified"]) == (summary["orbits"], 0)
    check_entries(release, url)
    check_circuits(release, url)
    check_solutions(release, url)


@releases_with("descriptions.jsonl")
def test_properties_are_given_out_again(release, mer, url, no_solving):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    no_solving()
    with Catalogue(url, read_only=True) as catalogue:
        for graph, old in zip(DESCRIBED, objects(release / "descriptions.jsonl"), strict=True):
            new = catalogue.describe(graph, solve=False).to_dict()
            differing = {name for name in old if json.loads(json.dumps(new[name])) != old[name]}
            assert differing <= {"seconds", "cached"}


@releases_with("descriptions.jsonl")
def test_descriptions_are_verified_and_get_their_widths(release, mer, catalogue):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    for graph, old in zip(DESCRIBED, objects(release / "descriptions.jsonl"), strict=True):
        assert verify(old, time_limit=0).status != "false"
        new = catalogue.describe(graph, time_limit=0)
        assert new.bounds.items() >= old["bounds"].items()
        assert new.bounds.keys() >= {"rank_width", "linear_rank_width"}
    assert mer("verify", "--catalogue").returncode == 0


@releases_with("circuits.jsonl")
def test_a_snapshot_with_circuits_is_written_as_it_was(release, mer, tmp_path):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    old = gzip.decompress((release / "snapshot.jsonl.gz").read_bytes()).decode().splitlines()
    new = mer("export", "-").stdout.splitlines()
    kinds = ("circuit", "solution")
    circuits = [
        [line for line in lines if json.loads(line).get("kind") in kinds] for lines in (old, new)
    ]
    assert circuits[0] == circuits[1] != []


@releases_with("circuits.jsonl")
def test_a_campaign_for_circuits_keeps_its_counts(release, mer, url):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    status = run_campaign("circuits", Circuits(2, 5), database=url)
    assert (status.state, status.circuits_proved, status.certified) == ("finished", 8, 0)


@releases_with("chip-circuits.jsonl")
def test_chip_circuits_and_emitter_protocols_are_verified(release):
    for claim in objects(release / "chip-circuits.jsonl") + objects(release / "emissions.jsonl"):
        assert verify(claim).verified


@releases_with("census.json")
def test_a_shard_has_the_same_orbits(release):
    [old] = objects(release / "census.json")
    new = run_census(old["qubits"], shard=old["shard"]).to_dict()
    assert old.items() <= json.loads(json.dumps(new)).items()


@releases_with("certificates.jsonl")
def test_certificates_are_verified_and_given_out_again(release, mer, catalogue):
    assert mer("db", "restore", release / "backup.zip").returncode == 0
    for document in objects(release / "certificates.jsonl"):
        assert verify(document).verified
        if "vertex_names" not in document:
            assert catalogue.certificate(document["input"], solve=False) == document


@releases_with("entries.jsonl")
def test_a_new_catalogue_gives_the_same_labels_up_to_sixteen_qubits(release, catalogue):
    for old in objects(release / "entries.jsonl"):
        if old["qubits"] <= 16:
            assert catalogue.lookup(old["input"]).label == old["label"]


@releases_with("plan.jsonl")
def test_a_fusion_plan_is_carried_out_as_a_new_one_is(release):
    [old] = objects(release / "plan.jsonl")
    [new] = plan_fusions("Cl", p_success=0.5, tries=10)
    assert (old["format"], old["version"]) == (new.plan["format"], new.plan["version"])
    for plan in (old, old["direct"], new.plan):
        fusion_plans.check(plan, plain.from_g6("Cl"))
