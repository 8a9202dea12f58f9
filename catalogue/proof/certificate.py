"""The format of a certificate: a JSON object that names its version and carries its own digest."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

FORMAT, VERSION = "mer-catalogue certificate", 1


def digest(document: Mapping[str, Any]) -> str:
    """The SHA-256 of all other fields, as ASCII JSON with sorted keys and no spaces."""
    fields = {name: value for name, value in document.items() if name != "sha256"}
    fields = json.loads(json.dumps(fields), parse_float=_number)
    text = json.dumps(fields, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _number(text: str) -> float:
    """5.0 counts as 5, which is how jq and JavaScript write it."""
    return int(value) if (value := float(text)).is_integer() else value


def sealed(fields: Mapping[str, Any]) -> dict[str, Any]:
    document = {"format": FORMAT, "version": VERSION, **fields}
    return document | {"sha256": digest(document)}
