"""Statements about the branches of the search on an orbit's anchor."""

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.postgresql import insert

from catalogue.storage.records import Orbit
from catalogue.storage.schema import branch, orbit
from catalogue.storage.tables import orbit_table


def bound(connection: Connection, home: Orbit, version: int, branches: int, number: int) -> int:
    """What is stored for one branch, or else 0."""
    key = {"orbit_id": home.id, "version": version, "branches": branches, "number": number}
    return connection.scalar(select(branch.c.lower_bound).filter_by(**key)) or 0


def tighten(
    connection: Connection, digest: bytes, version: int, branches: int, number: int, proved: int
) -> tuple[Orbit, int]:
    """Store a branch's bound. Returns the orbit, and the least bound of all branches, or else 0."""
    # Under this lock, whoever stores the last branch sees all the others.
    locked = (
        select(*orbit_table.COLUMNS).where(orbit.c.digest == digest).with_for_update(key_share=True)
    )
    home = Orbit(*connection.execute(locked).one())
    split = {"orbit_id": home.id, "version": version, "branches": branches}
    row = insert(branch).values(**split, number=number, lower_bound=proved)
    higher = {"lower_bound": func.greatest(branch.c.lower_bound, proved)}
    connection.execute(row.on_conflict_do_update(constraint=branch.primary_key, set_=higher))
    summary = select(func.count(), func.min(branch.c.lower_bound)).select_from(branch)
    stored, least = connection.execute(summary.filter_by(**split)).one()
    return home, least if stored == branches else 0
