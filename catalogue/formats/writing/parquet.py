"""Tables in Parquet, by pyarrow, which is an extra."""

from collections.abc import Iterable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from catalogue.core.errors import SolverError

_ROWS_A_GROUP = 50_000


def check_available() -> None:
    if find_spec("pyarrow") is None:
        raise SolverError(
            "Parquet needs pyarrow. Install the extra `parquet`, or run `pip install pyarrow`"
        )


def write_parquet(
    path: Path, types: Mapping[str, str], tables: Iterable[Mapping[str, Sequence[Any]]]
) -> None:
    """`types` has Arrow's name for each column, and each of the `tables` a list for each."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    schema = pa.schema([(name, pa.type_for_alias(kind)) for name, kind in types.items()])
    waiting: dict[str, list[Any]] = {name: [] for name in types}
    with ParquetWriter(path, schema, compression="zstd") as writer:
        for table in tables:
            for name, column in waiting.items():
                column += table[name]
            if len(column) >= _ROWS_A_GROUP:
                writer.write_table(pa.table(waiting, schema))
                waiting = {name: [] for name in types}
        writer.write_table(pa.table(waiting, schema))
