"""The sizes at which the catalogue holds every connected orbit."""

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.postgresql import insert

from catalogue.core.errors import InconsistencyError
from catalogue.storage.schema import census, orbit


def complete_sizes(connection: Connection) -> dict[int, int]:
    """The number of orbits, for each complete number of qubits."""
    rows = connection.execute(select(census.c.qubits, census.c.orbits).order_by(census.c.qubits))
    return {row.qubits: row.orbits for row in rows}


def mark_complete(connection: Connection, qubits: int, campaign: str, *, orbits: int) -> None:
    """Record a size that is known to have so many orbits, if that many are stored."""
    ours = orbit.c.qubits == qubits, orbit.c.merged_into.is_(None)
    if (stored := connection.scalar(select(func.count()).where(*ours))) != orbits:
        raise InconsistencyError(
            f"there are {orbits:,} orbits on {qubits} qubits, and {stored:,} are stored"
        )
    values = {"qubits": qubits, "orbits": orbits, "campaign": campaign}
    connection.execute(insert(census).values(values).on_conflict_do_nothing())
