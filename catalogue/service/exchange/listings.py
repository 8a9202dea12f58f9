"""The entries of a search as CSV, as Parquet, or as one graph6 a line."""

import csv
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO

from catalogue.formats.writing import parquet
from catalogue.formats.writing.cells import escape_formula
from catalogue.orbits.properties import ARROW_TYPES, Properties
from catalogue.service.description import SearchEntry

_COLUMNS = ("qubits", "mer_edges", "lower_bound", "certified", "label", "method", "evidence")
_PROPERTIES = ("orbit_key", *(field.name for field in fields(Properties)))


def write_graph6(entries: Iterable[SearchEntry], out: TextIO) -> None:
    out.writelines(f"{entry.mer}\n" for entry in entries)


def write_csv(
    entries: Iterable[SearchEntry], out: TextIO, *, with_properties: bool, with_header: bool = True
) -> None:
    columns = (*_COLUMNS, *_PROPERTIES) if with_properties else _COLUMNS
    writer = csv.writer(out, lineterminator="\n")
    if with_header:
        writer.writerow(["graph6", *columns])
    for entry in entries:
        writer.writerow(escape_formula(getattr(entry, name)) for name in ("mer", *columns))


def write_parquet(entries: Iterable[SearchEntry], path: Path) -> None:
    """A group's order can pass any type of number. It is then null, and only its text is there."""
    names = ("graph6", *_COLUMNS, *_PROPERTIES, "automorphisms_text")
    types = ARROW_TYPES | dict.fromkeys(
        ("qubits", "mer_edges", "lower_bound", "class_number"), "int32"
    )
    types |= {"certified": "bool", "gates_certified": "bool"}

    def row(entry: SearchEntry) -> dict[str, list[Any]]:
        order = entry.automorphisms
        own = {
            "graph6": entry.mer,
            "automorphisms_text": order and str(order),
            "automorphisms": None if (order or 0) >> 63 else order,
        }
        return {name: [own[name] if name in own else getattr(entry, name)] for name in names}

    parquet.write_parquet(
        path, {name: types.get(name, "string") for name in names}, map(row, entries)
    )
