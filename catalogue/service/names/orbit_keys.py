"""Orbit keys as people write them, such as `5.lc.b9phh71x2ncp85sd`: qubits and a hash of the key.

The hash is the start of the digest by which the store finds the orbit. A graph that is not
connected lists the hashes of its components, so any catalogue that holds those can resolve it.
"""

import base64
import re
from collections.abc import Iterable
from typing import NamedTuple

from catalogue.core.errors import InputError
from catalogue.storage.records import ALPHABET, PROVISIONAL, orbit_digest

_RFC_4648 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"
_TO_OURS = bytes.maketrans(_RFC_4648, ALPHABET.encode())
_FROM_OURS = bytes.maketrans(ALPHABET.encode(), _RFC_4648)
_HASH_BYTES, _HASH_LENGTH = 10, 16

_NO_VERTICES = "0.lc.0"
_PART = rf"[{ALPHABET}]{{{_HASH_LENGTH}}}(?:\.(?:[2-9]|[1-9][0-9]{{1,3}}))?"
ORBIT_KEY = re.compile(rf"{re.escape(_NO_VERTICES)}|[1-9][0-9]{{0,3}}\.lc\.{_PART}(?:-{_PART})*")
MEANT_AS_ORBIT_KEY = re.compile(r"[0-9]+\.lc\.", re.IGNORECASE)


class ParsedKey(NamedTuple):
    qubits: int
    # For each orbit among the components: the start of its digest, and how many components it has.
    counts: dict[bytes, int]


def orbit_key_of(qubits: int, components: Iterable[tuple[int, str]]) -> str | None:
    """From each component's key version and anchor. None if one of them is provisional.

    >>> orbit_key_of(2, [(1, "A_")])
    '2.lc.qb7spazs76hw76r4'
    """
    counts: dict[str, int] = {}
    for version, anchor in components:
        if version == PROVISIONAL:
            return None
        name = _written(orbit_digest(version, anchor)[:_HASH_BYTES])
        counts[name] = counts.get(name, 0) + 1
    parts = (name if count == 1 else f"{name}.{count}" for name, count in sorted(counts.items()))
    return f"{qubits}.lc.{'-'.join(parts)}" if counts else _NO_VERTICES


def parsed(text: str) -> ParsedKey:
    """Text that has to be an orbit key."""
    if not ORBIT_KEY.fullmatch(text):
        raise InputError(
            f"{text!r:.80} is not a well-formed orbit key, which has qubits, 'lc' and "
            f"{_HASH_LENGTH} digits or small letters other than i, l, o and u, as in "
            "5.lc.b9phh71x2ncp85sd"
        )
    if text == _NO_VERTICES:
        return ParsedKey(0, {})
    qubits, _, rest = text.partition(".lc.")
    parts = [part.partition(".") for part in rest.split("-")]
    names = [name for name, _, _ in parts]
    if names != sorted(set(names)):
        raise InputError(
            f"{text!r:.80} is not a well-formed orbit key, which gives each hash once and in "
            "sorted order"
        )
    return ParsedKey(int(qubits), {_read(name): int(count or 1) for name, _, count in parts})


def _written(start: bytes) -> str:
    return base64.b32encode(start).translate(_TO_OURS).decode()


def _read(name: str) -> bytes:
    return base64.b32decode(name.encode().translate(_FROM_OURS))
