"""Builds states: circuits for any pairs or for a chip, emitter protocols, and fusion plans.

Start with `preparation.py`, which turns a `CircuitRequest` into a `Circuit`. `objective.py` defines
what the catalogue can store for an orbit, and a subpackage with an `objective.py` implements that.
`scheduler.py` restarts the beam searches of chips and emitters.
"""
