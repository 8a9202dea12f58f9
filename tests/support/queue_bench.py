"""A campaign named c whose jobs are leased, performed and written here, without Ray."""

from catalogue.solvers.settings import Settings
from catalogue.storage.database import Database
from jobs import campaign_status
from jobs.driver import outcome_writer
from jobs.kinds import Graphs
from jobs.queue import campaigns, job_table
from jobs.queue.job_table import Input
from jobs.worker import tasks
from jobs.worker.messages import CampaignSpec
from tests.support import plain

SPEC = CampaignSpec("c", Settings(), 60)


class Bench:
    def __init__(self, url, kind=None, method="auto"):
        self.url, self.database, self.kind = url, Database(url), kind or Graphs()
        self.spec = self.kind.adapt(SPEC._replace(settings=Settings(method=method)))
        goal = self.spec.objective and self.spec.objective.name
        self.database.write(
            lambda db: campaigns.create(
                db, "c", self.kind.stored(), self.spec.settings, 60, None, goal
            )
        )

    def add(self, *graphs, start=0, last=False):
        inputs = [Input(g if isinstance(g, str) else plain.to_g6(g)) for g in graphs]
        self.database.write(lambda db: job_table.append(db, "c", start, inputs, last=last))

    def lease(self, count=100, retries=False):
        options = {"retries": retries, "objective": self.spec.objective}
        return self.database.write(
            lambda db: job_table.lease(db, campaigns.find(db, "c").id, count, **options)
        )

    def write(self, outcomes):
        self.database.write(lambda db: outcome_writer.write(db, "c", outcomes))

    def drain(self):
        while leased := self.lease():
            self.write(performed(leased, self.spec))

    def advance(self):
        self.database.write(lambda db: self.kind.advance(db, "c"))

    def finish(self):
        self.advance()
        while self.counts()[2]:
            self.drain()
            assert not self.lease(retries=True), self.errors()
            self.advance()
        return campaign_status("c", database=self.url)

    def errors(self):
        return self.database.read(lambda db: db.exec_driver_sql("SELECT error FROM job").all())

    def counts(self):
        status = campaign_status("c", database=self.url)
        return status.done, status.failed, status.pending


def performed(leased, spec=SPEC):
    outcomes = []
    for task in leased:
        tasks.perform(task, spec, outcomes.append, lambda: False)
    return outcomes
