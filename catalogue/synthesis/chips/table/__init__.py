"""The exact minimum on a chip of up to 8 qubits. Start with `table.py`."""
