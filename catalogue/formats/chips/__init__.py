"""Reads chips. Start with `reader.py`. Each other module turns one kind of input into a `Chip`."""
