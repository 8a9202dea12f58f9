"""Refuses comments and captions that change what the checks beside them mean."""

import re

from catalogue.formats.parsing.entries import Line, LineError

# Tables of codes for qubits name GF(4), whose elements stand for the Paulis.
_QUDITS = re.compile(
    r"(?i)(?:\bfield\W{0,4}GF\((?!2\))|GF\((?!(?:2|4|2\^2)\)))\d[\d^]{0,9}\)?"
    r"|\bqu(?:di|tri)ts?\b|\]\]_\{?[3-9]|\bmod(?:ulo)? [357]\b|\bdim(?:ension)?\W{1,4}[357]\b"
)
MIRRORED = re.compile(
    r"(?i)little.endian|qiskit('s)?.(order|convention|label|pauli|string)"
    r"|qubit 0 .{0,12}(right|last)|q_?2[ ,]*q_?1[ ,]*q_?0"
)
# Any remark that puts Z before X, or mixes them. A kind of check is a row, and says no such thing.
_OTHER_ORDER = re.compile(
    r"(?i)interleav|swapped|exchanged|reversed|\bzx\b|\bx\b.{0,16}\bright\b"
    r"|(?<![a-z])h?_?z(?![a-z]|[ -](type|check|stab|gen|row)).{0,24}"
    r"((?<![a-z])h?_?x(?![a-z])|first)"
)


def check_qubits(line: Line) -> None:
    if found := _QUDITS.search(line.text):
        cause = f"by {found[0]!r}, this seems to be about qudits, and only qubits are read"
        raise LineError(line, f"{cause}. If it is about qubits, remove that remark")


def check_column_order(line: Line) -> None:
    if _OTHER_ORDER.search(line.text):
        advice = "Put a | between the halves of each row, and 'X | Z' or 'Z | X' above them"
        raise LineError(line, f"by this remark, the columns may not be X and then Z. {advice}")
