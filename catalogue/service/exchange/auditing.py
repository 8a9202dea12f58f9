"""Checks every record of a snapshot or of the store, and goes on past faults."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace

from sqlalchemy import Connection

from catalogue.core.errors import FalseClaimError, InputError
from catalogue.core.progress import Reporter, for_checker
from catalogue.proof.claims import Verdict
from catalogue.service.exchange.checking import RecordChecker
from catalogue.service.exchange.property_audit import audit_properties
from catalogue.service.exchange.solution_checking import audit_costs, audit_solution
from catalogue.service.verifying.verdicts import verify
from catalogue.storage import dump
from catalogue.storage.filters import Filter
from catalogue.storage.records import CompleteSize, LooseLabel, OrbitRecord, Record
from catalogue.storage.tables import certificate_table


def audit(
    records: Iterable[Record], seconds: float, report: Reporter, workers: int | None = None
) -> Iterator[tuple[str, Verdict]]:
    """The name of each record, with its verdict."""
    checker = RecordChecker(seconds, report, workers=workers)
    for record in records:
        name, subject = _name(record)
        verdict = Verdict(input=subject, status="verified", reason="it holds")
        try:
            if isinstance(record, OrbitRecord):
                verdict = checker.orbit(record)
            elif isinstance(record, LooseLabel):
                if not checker.label(record):
                    reason = "its graph is not proved minimal in the time"
                    verdict = replace(verdict, status="unchecked", reason=reason)
            elif not checker.size(record):
                verdict = replace(
                    verdict, status="unchecked", reason="no independent count is published"
                )
        except FalseClaimError as fault:
            verdict = replace(verdict, status="false", reason=str(fault))
        yield name, verdict
        if isinstance(record, OrbitRecord):
            yield from (audit_solution(record.orbit, stored) for stored in record.solutions)


def audit_store(
    db: Connection, seconds: float, report: Reporter, workers: int | None = None
) -> Iterator[tuple[str, Verdict]]:
    yield from audit(dump.records(db, Filter()), seconds, report, workers)
    yield from audit_properties(db, seconds)
    yield from audit_costs(db)
    watch = for_checker(report)
    for number, text in enumerate(certificate_table.every(db), 1):
        try:
            verdict = verify(json.loads(text), time_limit=seconds, workers=workers, report=watch)
        except (InputError, ValueError) as error:
            verdict = Verdict(input="", status="false", reason=f"it cannot be read: {error}")
        yield f"certificate {number}", verdict


def _name(record: Record) -> tuple[str, str]:
    if isinstance(record, CompleteSize):
        return f"the census of {record.qubits} qubits", ""
    if isinstance(record, LooseLabel):
        return f"label {record.label.name}", record.label.graph6
    return f"orbit {record.orbit.label or record.orbit.id}", record.orbit.anchor
