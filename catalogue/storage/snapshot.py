"""The snapshot format: JSON lines, from a header to a last line with the SHA-256 of all others."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, TextIO

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
)
from sqlalchemy import Connection

from catalogue.core.errors import FalseClaimError, InputError
from catalogue.core.graphs.canonical import SCHEME
from catalogue.core.version import __version__
from catalogue.storage import dump
from catalogue.storage.filters import Filter
from catalogue.storage.label_support import objection
from catalogue.storage.records import (
    CompleteSize,
    Label,
    LooseLabel,
    Member,
    Orbit,
    OrbitRecord,
    Record,
    Result,
    SolutionRecord,
    stored_transform,
    transform_columns,
)
from catalogue.synthesis.gates.objective import GATES

FORMAT = "mer-catalogue snapshot"
# The second adds circuits, which are the solutions for gates, and the third all other solutions.
# All are read, and the last is written.
VERSIONS = 1, 2, 3
_IN_A_CIRCUIT = {"witness": "gates", "cost": "gate_count"}

_Count = Annotated[int, Field(ge=0, lt=1 << 31)]
_Roles = Annotated[str, Field(pattern="^[XYZ]*$")]
_Word = Annotated[str, Field(pattern=r"^\P{C}*$")]
_Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]
_EARLIEST, _LATEST = datetime(1970, 1, 1, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)


def _finite(parameters: dict[str, Any]) -> dict[str, Any]:
    json.dumps(parameters, allow_nan=False)
    return parameters


class _Line(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)


class _Bounds(_Line):
    roles: _Roles
    mer_edges: _Count
    lower_bound: _Count
    method: _Word
    evidence: _Word


class _Result(_Bounds):
    parameters: Annotated[dict[str, Any], AfterValidator(_finite)]
    seed: Annotated[int, Field(ge=0, lt=1 << 63)] | None
    solver: _Word | None
    version: _Word
    seconds: float
    campaign: _Text | None
    created_at: Annotated[AwareDatetime, Field(ge=_EARLIEST, le=_LATEST)]


class _Orbit(_Bounds):
    kind: Literal["orbit"]
    qubits: _Count
    key_version: _Count
    anchor: str
    mer: str
    effort: Annotated[float, Field(ge=0)]
    label: str | None
    label_graph: str | None
    history: list[_Result]


class _Graph(_Line):
    kind: Literal["graph"]
    canonical: str
    relabelling: list[_Count]
    cliffords: Annotated[str, Field(pattern="^[0-5]*$")]


class _Sought(_Line):
    lower_bound: _Count
    effort: Annotated[float, Field(ge=0)]
    seed: Annotated[int, Field(ge=0, lt=1 << 63)]
    campaign: _Text | None
    version: _Word


class _Circuit(_Sought):
    kind: Literal["circuit"]
    gates: str
    gate_count: _Count


class _Solution(_Sought):
    kind: Literal["solution"]
    objective: _Word
    parameters: _Word
    witness: _Word
    cost: _Count


class _Label(_Line):
    kind: Literal["label"]
    label: str
    graph6: str
    parts: list[tuple[str, str]] | None


class _Complete(_Line):
    kind: Literal["complete"]
    qubits: Annotated[int, Field(ge=2, le=16)]
    orbits: _Count
    campaign: _Text


_AnyLine = _Orbit | _Graph | _Circuit | _Solution | _Label | _Complete
_LINE: TypeAdapter[_AnyLine] = TypeAdapter(Annotated[_AnyLine, Field(discriminator="kind")])


def export(connection: Connection, wanted: Filter, out: TextIO, say: Callable[[str], None]) -> None:
    def is_sound(record: Record) -> bool:
        if isinstance(record, LooseLabel) and (cause := objection(connection, record.label)):
            say(f"Left out: {cause}.")
            return False
        return True

    records = filter(is_sound, dump.records(connection, wanted))
    write(records, out)


def write(records: Iterable[Record], out: TextIO) -> None:
    checksum = hashlib.sha256()
    header = {
        "format": FORMAT,
        "version": VERSIONS[-1],
        "made_by": f"mer-catalogue {__version__}",
        "created_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "labelling_scheme": SCHEME,
    }
    for group in ([header], (fields for record in records for fields in _objects(record))):
        for fields in group:
            line = json.dumps(fields) + "\n"
            checksum.update(line.encode())
            out.write(line)
    out.write(json.dumps({"kind": "end", "sha256": checksum.hexdigest()}) + "\n")


def _objects(record: Record) -> Iterator[dict[str, Any]]:
    if isinstance(record, CompleteSize):
        yield {"kind": "complete", **record._asdict()}
    elif isinstance(record, LooseLabel):
        name, graph6 = record.label
        yield {"kind": "label", "label": name, "graph6": graph6, "parts": record.parts}
    else:
        own = {name: value for name, value in record.orbit._asdict().items() if name != "id"}
        history = [result._asdict() for result in record.history]
        rest = {"label_graph": record.label_graph, "history": history}
        yield {"kind": "orbit", "qubits": len(record.orbit.roles), **own, **rest}
        for canonical, way in record.members:
            yield {"kind": "graph", "canonical": canonical, **transform_columns(way)}
        for stored in record.solutions:
            if stored.key == GATES.key:
                fields = list(stored._asdict().items())[len(stored.key) :]
                yield {"kind": "circuit"} | {_IN_A_CIRCUIT.get(k, k): v for k, v in fields}
            else:
                yield {"kind": "solution", **stored._asdict()}


def is_header(line: str) -> bool:
    return _object(line).get("format") == FORMAT


def copy_whole(lines: Iterable[str], out: TextIO) -> None:
    """Copy the lines between the header and the end, and make sure that none was changed."""
    rest = (line for line in lines if line)
    first = next(rest, "")
    _check_header(_object(first))
    checksum, held = hashlib.sha256(f"{first}\n".encode()), None
    for line in rest:
        if held is not None:
            checksum.update(f"{held}\n".encode())
            out.write(f"{held}\n")
        held = line
    if (end := _object(held or "")).get("kind") != "end":
        raise InputError(
            "the snapshot is cut short: its last line is not the one with the checksum"
        )
    if end.get("sha256") != checksum.hexdigest():
        raise FalseClaimError("the snapshot was altered or damaged: its checksum does not match")


def _object(line: str) -> dict[str, Any]:
    try:
        found = json.loads(line)
    except ValueError, RecursionError:
        return {}
    return found if isinstance(found, dict) else {}


def _check_header(header: dict[str, Any]) -> None:
    if header.get("format") != FORMAT:
        raise InputError(
            "this is no snapshot from `mer export`. For a file of graphs, use `mer lookup --file`"
        )
    if header.get("version") not in VERSIONS or header.get("labelling_scheme") != SCHEME:
        raise InputError(
            f"this release reads snapshots up to version {VERSIONS[-1]} with canonical forms by "
            f"{SCHEME!r}, and this one has {header.get('version')!r:.20} and "
            f"{header.get('labelling_scheme')!r:.40}. Upgrade mer-catalogue"
        )


def read(body: Iterable[str]) -> Iterator[Record]:
    """The records of what `copy_whole` gave. An orbit's id is the number of its line."""
    held: Record | None = None
    for number, text in enumerate(body, 2):
        try:
            line = _LINE.validate_json(text)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"][1:]))
            raise InputError(f"line {number}: {place}{place and ': '}{first['msg']}") from None
        if not isinstance(line, _Graph | _Circuit | _Solution):
            if held is not None:
                yield held
            held = _record(number, line)
        elif not isinstance(held, OrbitRecord):
            raise InputError(f"line {number}: this {line.kind} follows no orbit")
        elif isinstance(line, _Graph):
            way = stored_transform(line.relabelling, line.cliffords)
            held.members.append(Member(line.canonical, way))
        elif (new := _solution(line)).key in (stored.key for stored in held.solutions):
            raise InputError(f"line {number}: the orbit above has such a {line.kind} already")
        else:
            held.solutions.append(new)
    if held is not None:
        yield held


def _solution(line: _Circuit | _Solution) -> SolutionRecord:
    if isinstance(line, _Solution):
        return SolutionRecord(**line.model_dump(exclude={"kind"}))
    names = (_IN_A_CIRCUIT.get(name, name) for name in SolutionRecord._fields[len(GATES.key) :])
    return SolutionRecord._make([*GATES.key, *(getattr(line, name) for name in names)])


def _record(number: int, line: _Orbit | _Label | _Complete) -> Record:
    if isinstance(line, _Complete):
        return CompleteSize(line.qubits, line.orbits, line.campaign)
    if isinstance(line, _Label):
        parts = None if line.parts is None else [Label(*part) for part in line.parts]
        return LooseLabel(Label(line.label, line.graph6), parts)
    if line.qubits != len(line.roles):
        raise FalseClaimError(f"line {number}: qubits is not the size of the orbit")
    history = [
        Result(**dict(result))._replace(created_at=result.created_at.astimezone(UTC).isoformat())
        for result in line.history
    ]
    orbit = Orbit(number, *(getattr(line, name) for name in Orbit._fields[1:]))
    return OrbitRecord(orbit, line.label_graph, history, [], [])
