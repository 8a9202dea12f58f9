"""Many rows in one statement. They travel as one value, which costs far less than a row each."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB, Insert, insert
from sqlalchemy.sql.selectable import TableValuedAlias

ANY_ID = sa.any_(sa.bindparam("ids", type_=ARRAY(sa.BigInteger)))


def given_rows(table: sa.Table, *names: str, **others: Any) -> TableValuedAlias:
    """The rows of `parameters`, with columns of the table and `others` of the types given."""
    types = {name: table.c[name].type for name in names} | others
    return (
        sa.func.jsonb_to_recordset(sa.cast(sa.bindparam("rows", type_=sa.Text), JSONB))
        .table_valued(*(sa.column(name, kind) for name, kind in types.items()))
        .render_derived(with_types=True)
    )


def insert_given(table: sa.Table, *names: str) -> Insert:
    return insert(table).from_select(names, sa.select(given_rows(table, *names)))


def probe_each(query: Any, digest: sa.ColumnElement[bytes]) -> Any:
    """The query's rows for each of the parameter `digests`: index probes at any size of table."""
    digests = sa.func.unnest(sa.bindparam("digests", type_=ARRAY(sa.LargeBinary)))
    wanted = digests.table_valued("digest").render_derived()
    # OFFSET keeps the planner from flattening this into a join that scans the table.
    one = query.where(digest == wanted.c.digest).offset(0).lateral()
    return sa.select(one).select_from(wanted.join(one, sa.true()))


def parameters(rows: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    return {"rows": json.dumps(rows, default=lambda data: "\\x" + data.hex())}
