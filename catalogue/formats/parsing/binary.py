"""Tells binary data from text, and says what it seems to be."""

import re

_KINDS = (
    (rb"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
    (rb"\x93NUMPY", "a binary NumPy array; write it with numpy.savetxt"),
    (rb"\x80[\x02-\x05]", "a Python pickle; write the graph with networkx.write_graph6"),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through zstdcat"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB .mat file; write the matrix with writematrix"),
    (rb"\x89HDF\r\n", "an HDF5 file; write the graph as an edge list or a matrix"),
    (rb"(RD[ABX]\d\n)?[BX]\n\x00", "R's binary data; write the matrix with write.csv"),
    (rb"QISKIT[\x00-\x1f]", "a Qiskit QPY file; write the circuit with qiskit.qasm2.dump"),
    (rb">>(planar|edge|multi)_code", "a binary code of plantri's; convert it to graph6"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|%PDF-", "a picture or a PDF, from which no graph is read"),
    (rb"(?s:.{257})ustar", "a tar archive; unpack it"),
)
# Tabs, line ends, the escape of colours and the old mark for a file's end can stand in text.
CONTROL = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f\x7f\N{REPLACEMENT CHARACTER}]")


def kind_of(data: bytes) -> str | None:
    """What a file is that starts with these bytes, if they are a known mark of binary data."""
    return next((kind for mark, kind in _KINDS if re.match(mark, data)), None)
