"""Presents results: `drawing/` makes pictures, and `citing/` makes citations."""
