"""One orbit's search as many jobs, without Ray."""

from dataclasses import replace

import pytest

from catalogue import InputError, erdos_renyi, solve
from catalogue.solvers.settings import Settings
from catalogue.storage.database import Database
from catalogue.storage.tables import orbit_table
from jobs import Census, campaign_status, run_campaign
from jobs.driver import outcome_writer
from jobs.kinds import Graphs, Tighten
from jobs.queue import campaigns, job_table
from jobs.queue.job_table import Input
from jobs.worker import tasks
from jobs.worker.messages import CampaignSpec

GRAPH = erdos_renyi(19, 0.5)
TIGHTEN = Tighten()


class Split:
    """A campaign whose first attempt had no time, with its branches queued."""

    def __init__(self, database, name, count, source=None):
        self.database, self.name = database, name
        self.spec = CampaignSpec(name, Settings(), 0, 0)
        self.kind = kind = source or Graphs()
        database.write(lambda db: campaigns.create(db, name, kind.stored(), Settings(), 0, count))
        self.id = database.write(lambda db: campaigns.find(db, name)).id
        if source is None:
            self.give_input()
        self.advance()
        while leased := self.lease():
            self.write(self.perform(leased, 0))
        self.advance()

    def give_input(self):
        inputs = [Input(GRAPH), Input("no graph", "refused"), Input("D~{")]
        self.database.write(lambda db: job_table.append(db, self.name, 0, inputs, last=True))

    def advance(self):
        self.database.write(lambda db: self.kind.advance(db, self.name))

    def lease(self, count=100):
        return self.database.write(lambda db: job_table.lease(db, self.id, count, retries=False))

    def perform(self, leased, seconds=600, news=dict):
        outcomes, spec = [], self.spec._replace(time_limit=seconds)
        for task in leased:
            tasks.perform(task, spec, outcomes.append, lambda: False, news)
        assert not any(outcome.error for outcome in outcomes)
        return outcomes

    def write(self, outcomes):
        self.database.write(lambda db: outcome_writer.write(db, self.name, outcomes))


@pytest.fixture
def database(catalogue, url):
    with Database(url) as opened:
        yield opened


@pytest.fixture
def entry(catalogue):
    return lambda: catalogue.lookup(GRAPH, solve=False)


def test_an_orbit_is_certified_only_when_every_branch_is_finished(database, entry, url):
    split = Split(database, "c", 6)
    *others, last = split.lease()
    outcomes = split.perform(others)
    split.write(outcomes)
    split.write(outcomes)  # Five branches twice are not six.
    assert (len(others), entry().certified) == (5, False)
    split.write(split.perform([last]))
    assert (entry().mer_edges, entry().evidence) == (
        solve(GRAPH, time_limit=600).mer_edges,
        "search",
    )
    assert entry().certified
    assert entry().label
    split.give_input()  # As the same command would.
    status = campaign_status("c", database=url)
    assert (status.state, status.done, status.refused, status.branches) == ("finished", 8, 1, 6)


def test_a_later_campaign_does_only_the_branches_that_were_cut_off(database, entry):
    first = Split(database, "c", 6)
    leased = first.lease()
    first.write(first.perform(leased[:2], seconds=0) + first.perform(leased[2:]))
    assert not entry().certified
    second = Split(database, "d", 6, TIGHTEN)
    leased = second.lease()
    assert [task.branch.index for task in leased] == [0, 1]
    second.write(second.perform(leased))
    assert entry().certified


def test_branches_of_other_splits_and_versions_do_not_add_up(database, entry, monkeypatch):
    first, second = Split(database, "c", 2), Split(database, "d", 3, TIGHTEN)
    one, other = first.lease()
    first.write(first.perform([one]))
    second.write(second.perform(second.lease()[1:]))
    monkeypatch.setattr(outcome_writer, "BRANCH_VERSION", 2)
    first.write(first.perform([other]))
    assert not entry().certified


def test_a_running_branch_takes_a_better_graph_from_elsewhere(database, catalogue):
    split = Split(database, "c", 4)
    task = split.lease()[0]
    key, best = task.refs[0][:2], catalogue.lookup(GRAPH, time_limit=600)
    [stored] = database.read(lambda db: orbit_table.by_key(db, [key])).values()
    news = {key: stored._replace(lower_bound=0)}
    *_, outcome = split.perform([task], news=lambda: news)
    assert outcome.searched == (key, replace(task.branch, lower_bound=best.mer_edges))
    assert all(new_result.mer_edges == best.mer_edges for new_result in outcome.new_results)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ([GRAPH], {"branches": 1}, "from 2"),
        ([GRAPH], {"branches": 2.5}, "from 2"),
        ([GRAPH], {"branches": 4, "method": "sa"}, "has no branches"),
        (Census(3), {"branches": 4}, "census"),
        (None, {"branches": 5}, "exists with the branches 4"),
    ],
)
def test_branches_that_make_no_sense_are_refused(source, options, cause, database, url):
    Split(database, "c", 4)
    with pytest.raises(InputError, match=cause):
        run_campaign("c", source, database=url, **options)
