"""The beam search on a chip, with the annealing of placements. Start with `scheduler.py`."""
