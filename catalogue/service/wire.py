"""The JSON of the API. The server describes its routes by this, and the client checks by it.

The shape of an answer comes from its dataclass. Fields that this release lacks are dropped, and one
with a default may be missing, as from an older server.
"""

import dataclasses
from collections.abc import Hashable
from functools import cache
from itertools import islice
from typing import Annotated, Any, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveInt,
    create_model,
    model_validator,
)
from pydantic import ValidationError as _Invalid

_IN_JSON: dict[Any, Any] = {
    int: NonNegativeInt,
    int | None: NonNegativeInt | None,
    list[int] | None: list[NonNegativeInt] | None,
    list[list[int]] | None: list[list[NonNegativeInt]] | None,
    list[Hashable]: list[int],
    tuple[Hashable, ...] | None: list[int | str] | None,
}
_EFFORT = "The longest time limit that it has had. Null if none would help."
_Effort = Annotated[float | None, Field(ge=0, description=_EFFORT)]
_SECONDS = (
    "Seconds for solving, up to the server's limit. Only a request that gives it works on a stored "
    "orbit that is open."
)
Seconds = Annotated[float | None, Field(ge=0, allow_inf_nan=False, description=_SECONDS)]
_DIGEST = (
    "In place of `parameters`: the first 32 hex digits of the SHA-256 of the objective, a space "
    "and the parameters."
)
Digest = Annotated[str | None, Field(pattern=r"^[0-9a-f]{32}$", description=_DIGEST)]


class UnreadableError(Exception):
    """An answer does not have the form that this release knows. The message says where."""


class Shape(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)


def read[S: BaseModel](shape: type[S], body: object) -> S:
    try:
        return shape.model_validate(body)
    except _Invalid as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise UnreadableError(
            f"{place:.80}: {first['msg']}" if place else "it is not a JSON object"
        ) from None


@cache
def shape_of(kind: Any, **derived: Any) -> type[Shape]:
    """That of a dataclass's `to_dict`, which adds the fields `derived`."""
    fields: dict[str, Any] = {}
    for field in dataclasses.fields(kind):
        is_annotated = get_origin(field.type) is Annotated
        hint, note = get_args(field.type) if is_annotated else (field.type, "")
        is_required = field.default is field.default_factory is dataclasses.MISSING
        default = ... if is_required and field.name != "vertex_names" else None
        about = getattr(note, "meaning", note) or None
        fields[field.name] = _IN_JSON.get(hint, hint), Field(default, description=about)
    for unsent in ("server", "operations"):
        fields.pop(unsent, None)
    fields |= {name: (hint, None) for name, hint in derived.items()}
    return create_model(kind.__name__, __base__=Shape, **fields)


class _Asked(BaseModel):
    """The body of a request. Its faults are not all listed, which could take seconds."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _first_fields(cls, body: object) -> object:
        most = len(cls.model_fields) + 1
        return dict(islice(body.items(), most)) if isinstance(body, dict) else body


_Texts = Annotated[list[str], Field(fail_fast=True)]


def _example(**body: Any) -> ConfigDict:
    """Without one, the page /docs makes up a value for each field."""
    return ConfigDict(json_schema_extra={"examples": [body]})


class OneGraph(_Asked):
    model_config = _example(graph6="D~{")
    graph6: str = Field(description="graph6, sparse6, a name or a label.")


class GraphToDescribe(OneGraph):
    solve: bool = True
    time_limit: Seconds = None


class GraphToCertify(OneGraph):
    names: _Texts | None = Field(None, description="One for each vertex, if they have names.")


class GraphAndObjective(OneGraph):
    model_config = _example(graph6="D~{", objective="gates")
    objective: str
    parameters: str = ""
    digest: Digest = None


class Batch(_Asked):
    model_config = _example(graphs=["D~{", "DhC"])
    graphs: _Texts = Field(description="graph6, sparse6, labels or orbit keys.")
    solve: bool = True
    time_limit: Seconds = None


class Refusal(Shape):
    error: str


class BadGraph(Refusal):
    input: str
    line: int = Field(description="Its position, from 1.")


class Results[T](Shape):
    results: list[T]


class Page[T](Results[T]):
    next: str | None = Field(description="Give it as `after` for the next page.")
    complete_sizes: list[NonNegativeInt] = Field(description="Where all connected orbits are.")


class Coverage(Shape):
    complete: bool = Field(description="Whether every connected orbit that fits is found.")
    lacking: NonNegativeInt = Field(description="Stored orbits that lack a property asked about.")
    note: str = Field(description="The same in words.")


class Listing[T](Page[T], Coverage):
    """A page of a search, with its coverage."""


class Count(Coverage):
    count: NonNegativeInt
    complete_sizes: list[NonNegativeInt]


class StoredSolution(Shape):
    input: str
    witness: str | None = Field(description="As in a snapshot. Null if none is stored.")
    effort: _Effort


class Limits(Shape):
    time_limit: Annotated[float, Field(ge=0)] = 5.0
    solvers: int = 2
    qubits: PositiveInt = 256
    graphs: PositiveInt = 200
    body_bytes: PositiveInt = 1 << 20
    large: int = Field(
        default=4, description="Requests on large graphs at once, outside the solvers."
    )


class Size(Shape):
    qubits: NonNegativeInt
    orbits: NonNegativeInt
    certified: NonNegativeInt
    evidence: dict[str, int] = Field(description="The certified orbits, by their proof.")
    complete: bool


class Status(Shape):
    version: str
    read_only: bool
    limits: Limits
    sizes: list[Size]
    properties: list[str] | None = Field(default=None, description="Those that a search knows.")
    url: str | None = Field(default=None, description="The public address, which citations carry.")


class _Origin(Shape):
    created_at: Annotated[str, Field(pattern=r"^[0-9]{4}-")]


class _Origins(Shape):
    graph: _Origin | None
    bound: _Origin | None


class _Provenance(Shape):
    # It goes into citations as it is.
    version: Annotated[str, Field(pattern=r"^[0-9A-Za-z.+!-]{1,64}$")]
    orbits: list[_Origins]


class Certificate(Shape):
    """What a citation needs of one. The checker reads the rest."""

    format: str
    input: str
    qubits: int
    edges: int
    mer_edges: int
    lower_bound: int
    certified: bool
    method: str
    evidence: str
    label: str | None
    provenance: _Provenance
    sha256: str
