"""Citations of an entry, a census or the release, each with the paper that the method is from."""

import hashlib
import json
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any, NamedTuple
from urllib.parse import quote

from catalogue.core.errors import InputError
from catalogue.core.version import RELEASE_YEAR, __version__
from catalogue.render.citing import bibtex

_TITLE = "Minimising the number of edges in LC-equivalent graph states"
_JOURNAL, _YEAR, _KEY = "Quantum", 2026, "sharma2026minimising"
_ARXIV = "2506.00292"
_AUTHORS = (
    ("Hemant", "Sharma"),
    ("Kenneth", "Goodenough"),
    ("Johannes", "Borregaard"),
    ("Filip", "Rozpędek"),
    ("Jonas", "Helsen"),
)
_CREDIT = "The problem and its first exact method are from"
_SHORT_CREDIT = f"{_CREDIT} Sharma et al. ({_JOURNAL}, {_YEAR})"
_CATALOGUE = "MER catalogue"
_NO_KEY = "There is no orbit key, so other labels may name the same orbit"


class CitationFormat(StrEnum):
    BIBTEX = "bibtex"
    CSL = "csl"
    TEXT = "text"


# Each takes text, and writes it for one format: what must survive to the letter, and prose.
_Writer = Callable[[str], str]


class _Cited(NamedTuple):
    key: str
    title: str
    statement: Callable[[_Writer, _Writer], str]
    version: str = __version__
    # For an entry, that of the last result that it rests on.
    year: int | None = RELEASE_YEAR
    # In CSL.
    kind: str = "dataset"
    custom: Mapping[str, object] | None = None
    # The public address of the server that gave it, and that of its page there.
    site: str | None = None
    url: str | None = None

    @property
    def source(self) -> str:
        return f"{_CATALOGUE}, mer-catalogue {self.version}"


def citation(
    certificate: Mapping[str, Any], style: str, *, orbit_key: str | None, site: str | None = None
) -> str:
    """`orbit_key` is the entry's. A certificate holds none, since the checker cannot derive it."""
    name = certificate["label"] or orbit_key
    url = f"{site}/entries/{quote(name)}" if site and name else site
    return _written(_cited(certificate, orbit_key)._replace(site=site, url=url), style)


def cite_software(format: str = "bibtex") -> str:
    """A citation of this release, as "bibtex", "csl" or "text"."""
    title = "mer-catalogue: minimum edge representatives of graph states"
    key, statement = f"mer-catalogue:{__version__}", f"Software, version {__version__}"
    return _written(_Cited(key, title, lambda *_writers: statement, kind="software"), format)


def cite_census(qubits: int, format: str = "bibtex") -> str:
    """A citation of the published table of all connected orbits on so many qubits."""
    from catalogue.census.published import published_census

    found = published_census(qubits)
    statement = (
        f"{found.orbits:,} connected orbit{'s' * (found.orbits != 1)} under local complementation, "
        f"by distance and by the fewest edges, which are at most {max(found.by_mer_edges or [0])}"
    )
    title = f"Census of the {found.qubits}-qubit graph states"
    return _written(
        _Cited(f"mer:census.{found.qubits}", title, lambda *_writers: statement), format
    )


def _written(cited: _Cited, style: str) -> str:
    if style not in _STYLES:
        raise InputError(f"there is no format {style!r}; choose from {', '.join(_STYLES)}")
    return _STYLES[style](cited)


def cited_graph(certificate: Mapping[str, Any]) -> str:
    """The graph behind the label, or without a label the best graph known."""
    graph6: str = certificate.get("label_graph", certificate["mer"])
    return graph6


def _cited(fields: Mapping[str, Any], orbit_key: str | None) -> _Cited:
    qubits, upper, lower = fields["qubits"], fields["mer_edges"], fields["lower_bound"]
    label, graph6 = fields["label"], cited_graph(fields)
    article = "an" if qubits in (11, 18) or str(qubits).startswith("8") else "a"
    state = f"{article} {qubits}-qubit graph state"
    if fields["certified"]:
        title = f"Minimum edge representative {label + ' ' if label else ''}of {state}"
        claim = f"Certified minimum of {upper} edge{'s' * (upper != 1)} (graph6: "
    else:
        title = f"Bounds on the fewest edges of {state}"
        # pandoc takes a note that starts with a word and a colon for a field of that name.
        claim = (
            f"Open, with at least {lower} and at most {upper} edges under local complementation "
            "(best graph known, in graph6: "
        )
    unlabelled = f"{qubits}.{lower}-{upper}.{hashlib.sha256(graph6.encode()).hexdigest()[:8]}"
    origins = fields["provenance"]["orbits"]
    dates = [
        part[side]["created_at"] for part in origins for side in ("graph", "bound") if part[side]
    ]

    def statement(code: _Writer, prose: _Writer) -> str:
        """The evidence may have come with an import, and so may hold anything."""
        orbit = _NO_KEY if orbit_key is None else f"Orbit key: {code(orbit_key)}"
        return f"{claim}{code(graph6)}). Lower bound: {prose(fields['evidence'])}. {orbit}"

    version, year = fields["provenance"]["version"], int(max(dates)[:4]) if dates else None
    custom = {"graph6": graph6, "orbit_key": orbit_key}
    return _Cited(f"mer:{label or unlabelled}", title, statement, version, year, custom=custom)


def _text(cited: _Cited) -> str:
    *others, last = (f"{given[0]}. {family}" for given, family in _AUTHORS)
    return (
        f"{cited.title}. {cited.source}{f' ({cited.year})' if cited.year else ''}. "
        f"{cited.statement(str, str)}. {f'<{cited.url}>. ' if cited.url else ''}{_CREDIT} "
        f'{", ".join(others)} and {last}, "{_TITLE}", {_JOURNAL} ({_YEAR}), arXiv:{_ARXIV}.'
    )


def _bibtex(cited: _Cited) -> str:
    statement = cited.statement(bibtex.code, bibtex.prose)
    entry = {
        "key": _CATALOGUE,
        "title": f"{{{cited.title}}}",
        # LaTeX's standard styles print no url.
        "howpublished": cited.source + (f", {bibtex.code(cited.site)}" if cited.site else ""),
        "url": cited.url,
        "year": cited.year,
        "note": f"{statement}. {_SHORT_CREDIT}",
        # LaTeX's styles print the note and not this. Most of pandoc's do the opposite. The
        # braces keep it from being split at "and".
        "publisher": f"{{{statement}}}",
    }
    authors = " and ".join(f"{family}, {given}" for given, family in _AUTHORS)
    paper = {
        "author": authors.replace("ę", bibtex.E_OGONEK),
        "title": _TITLE.replace("LC", "{LC}"),
        "journal": _JOURNAL,
        "year": _YEAR,
        # The standard styles print only a note.
        "note": f"arXiv:{_ARXIV}",
    }
    return f"{bibtex.record('misc', cited.key, entry)}\n\n{bibtex.record('article', _KEY, paper)}"


def _csl(cited: _Cited) -> str:
    entry = (
        {
            "id": cited.key,
            "type": cited.kind,
            "title": cited.title,
            # Most styles print no note.
            "publisher": f"{cited.source}; {cited.statement(str, str)}",
            "note": f"{cited.statement(str, str)}. {_SHORT_CREDIT}",
        }
        | ({"URL": cited.url} if cited.url else {})
        | ({"custom": cited.custom} if cited.custom else {})
        | ({"issued": {"date-parts": [[cited.year]]}} if cited.year else {})
    )
    paper = {
        "id": _KEY,
        "type": "article-journal",
        "title": _TITLE,
        "author": [{"family": family, "given": given} for given, family in _AUTHORS],
        "container-title": _JOURNAL,
        "issued": {"date-parts": [[_YEAR]]},
        "archive": "arXiv",
        "archive_location": _ARXIV,
        "note": f"Also as arXiv:{_ARXIV}",
    }
    return json.dumps([entry, paper], indent=2)


_STYLES: dict[str, Callable[[_Cited], str]] = {"bibtex": _bibtex, "csl": _csl, "text": _text}
