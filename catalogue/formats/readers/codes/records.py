"""A code among other fields, as in a JSON object or the named arrays of an .npz."""

import re
from collections.abc import Iterator
from typing import Any

from catalogue.core.errors import InputError
from catalogue.core.states.paulis import MAX_GENERATORS, free_qubits, pauli_strings, qubits_of
from catalogue.formats.check_matrices import Rows, bit_rows, css_checks, symplectic_checks
from catalogue.formats.parsing.entries import Line, LineError, Note, Parsed
from catalogue.formats.readers.codes import grouping, remarks

_CHECKS = (
    r"(?:(?:parity_?)?checks?|stabili[sz]ers?|generators|paulis?|symplectic|pcm|h)"
    r"(?:_?(?:matrix|generators|strings|supports?))?"
)
_FIELD = re.compile(rf"(?i)(?!.*logical)(.*\.)??(?:([xz])[_ -]?{_CHECKS}|{_CHECKS}[_. ]?([xz])?)")
_MEANINGFUL = re.compile(
    r"(?i)(?<![a-z])(signs?|phases?|endian\w*|qubit.?order\w*|ordering|convention|gauges?"
    r"|destabilizer|coef\w*|eigenvalues?|syndromes?|h_?y|y.?(checks|stabili[sz]ers))(?![a-z])"
    r"|(?-i:Sign|Phase|Gauge)s?(?![a-z])"
)
_FIELD_SIZE = re.compile(r"(?i)q|field(_?(size|order))?|(qudit|local)?_?dim(ension)?")
_HARMLESS = re.compile(
    r"(?i)logical|distance|weight|count|num|meta|(?<![a-z])([nkdlm]|[dl]_?[xz]|id|index|year|seed"
    r"|version|rate|rank|size|css|qubits|coord\w*)(?![a-z])"
)


def recognises(record: dict[Any, Any]) -> bool:
    """In a dictionary of neighbours, h may be a vertex."""
    return any(
        _FIELD.fullmatch(path) and isinstance(value, str | list) and value
        for path, value in _fields(record)
        if not (isinstance(value, list) and all(str(item)[:99] in record for item in value))
    )


def half_named(path: str) -> str | None:
    """Whether a field holds "Hx", "Hz", or all checks, which is ""."""
    found = _FIELD.fullmatch(path)
    return found and f"H{found[2] or found[3] or ''}".lower().capitalize().removesuffix("H")


def from_value(record: dict[Any, Any], line: Line, note: Note) -> Parsed:
    fields = dict(_fields(record))
    own = {path: found[1] for path in fields if (found := _FIELD.fullmatch(path))}
    stated = {path.rpartition(".")[2].lower(): fields[path] for path in fields if path not in own}
    try:
        if len(set(own.values())) > 1:
            raise InputError("this record seems to hold several codes; give each its own")
        for path in fields.keys() - own.keys():
            if _changes_the_meaning(path, fields[path]):
                advice = "Give them alone, as signed Pauli strings, qubit 0 on the left"
                raise InputError(
                    f"the field {path!r:.40} may change what the checks mean. {advice}"
                )
        checks = _checks({path: fields[path] for path in own}, stated.get("n"))
        entry = grouping.state(line, checks)
        if isinstance(entry, Parsed) or entry.code:
            for name, size in (("n", qubits_of(checks[0])), ("k", free_qubits(checks))):
                if type(stated.get(name)) is int and stated[name] != size:
                    raise InputError(f"{name} is given as {stated[name]}, but must be {size}")
    except InputError as error:
        raise LineError(line, str(error)) from None
    if others := [path for path in fields if path not in own and path not in ("n", "k")]:
        note(f"line {line.number}: the fields {', '.join(others):.200} are passed over")
    if isinstance(entry, LineError):
        raise entry
    return entry


def _changes_the_meaning(path: str, value: Any) -> bool:
    """Text is harmless unless it speaks of the checks' meaning. Other data need a known name."""
    if _FIELD_SIZE.fullmatch(name := path.rpartition(".")[2]):
        return re.findall(r"\d+", str(value)) != ["2"]
    if isinstance(value, str):
        remarks.check_qubits(remark := Line(1, f"{name}: {value:.2000}"))
        remarks.check_column_order(remark)
        return bool(remarks.MIRRORED.search(remark.text) or _MEANINGFUL.search(path))
    is_text = isinstance(value, list) and all(isinstance(item, str) for item in value)
    is_harmless = is_text or value is None or isinstance(value, float) or _HARMLESS.search(path)
    return bool(_MEANINGFUL.search(path) or not is_harmless)


def _fields(record: dict[Any, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and above.count(".") < 2:
            yield from _fields(value, f"{above}{name!s:.99}.")
        else:
            yield f"{above}{name!s:.99}", value


def _checks(fields: dict[str, Any], n: Any) -> list[str]:
    """If several fields hold them, all have to be checks of one code."""
    checks, halves = list[str](), dict[str, Rows]()
    for path, value in fields.items():
        items = [value] if isinstance(value, str) else value
        is_text = isinstance(items, list) and items and all(isinstance(i, str) for i in items)
        if is_text and all(found := list(map(pauli_strings, items))):
            checks += [string for strings in found for string in strings or ()]
        elif half := half_named(path):
            halves[half] = halves.get(half, []) + _rows(items, half, n)
        else:
            checks += symplectic_checks(_rows(items, path, None))
    kinds = {half_named(path) for path in fields}
    if len(kinds - {""}) == 1 or len(checks) > MAX_GENERATORS:
        cause = "one of Hx and Hz is missing; write a matrix with no rows as []"
        raise InputError(cause if len(checks) <= MAX_GENERATORS else "there are too many checks")
    if any(halves.values()):
        checks += css_checks(halves.get("Hx", []), halves.get("Hz", []))
    return checks


def _rows(items: Any, name: str, n: Any) -> Rows:
    """Beside a field n, each row of Hx or Hz may list its qubits."""
    if isinstance(items, list) and all(isinstance(i, str) and i.isdecimal() for i in items):
        items = [[*map(int, item[: 4 * MAX_GENERATORS])] for item in items]
    try:
        return bit_rows(items, name)
    except InputError:
        are_lists = isinstance(items, list) and all(isinstance(row, list) for row in items)
        if not (are_lists and type(n) is int and max(n, len(items)) <= MAX_GENERATORS):
            raise
        qubits = {q if type(q) is int else -1 for row in items for q in row}
        first = 0 if 0 in qubits else 1 if n in qubits else -n
        if not qubits <= set(range(first, first + n)) or any(len({*r}) < len(r) for r in items):
            raise
    return ["".join("01"[q + first in row] for q in range(n)) for row in map(set, items)]
