"""Reads the value of `--chip`."""

import contextlib
import os
from collections.abc import Callable, Sequence

from catalogue.cli.inputs import open_file
from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.chip import Chip
from catalogue.formats.chips.reader import is_path, read_chip
from catalogue.formats.parsing.budget import BYTES
from catalogue.formats.writing.printable import printable


def chip_from(text: str, note: Callable[[str], None]) -> Chip:
    """From the file with the path `text` if there is one, and otherwise from the text itself."""
    name, content = "", os.fsencode(text)
    try:
        if text == "-" or is_path(text) or os.path.exists(text):  # noqa: PTH110 (Path fails on long text)
            with contextlib.ExitStack() as opened:
                name, stream = open_file(text, opened)
                content = stream.read(BYTES + 1)
        chip = read_chip(content, name)
    except InputError as error:
        kind = TooLargeError if isinstance(error, TooLargeError) else InputError
        cause = f"{name}, {error}" if name else str(error).removeprefix("line 1: ")
        raise kind(f"--chip: {cause}") from None
    if dead := sorted(chip.dead):
        note(f"--chip: these qubits are dead or not listed, and are left out: {_listed(dead)}")
    if chip.names:
        note(f"--chip: the circuit numbers the qubits from 0 in this order: {_listed(chip.names)}")
    return chip


def _listed(qubits: Sequence[object]) -> str:
    return printable(", ".join(map(str, qubits[:10]))) + (", ..." if qubits[10:] else "")
