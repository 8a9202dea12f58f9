"""`Catalogue`, and how it answers a graph.

Start with `api.py`. It asks a `Backend`, from `backend.py`: `remote/` for somebody's server, or
`local.py` for a database. That hands each batch of graphs to `resolver.py`, which recalls what is
stored and has `orbit_solver.py` work on the rest. `solutions.py` and `objective_solver.py` do the
same for any objective. `certifying.py` makes certificates, `describing.py` adds properties, and
`naming.py` finds the graph behind a label or an orbit key. `searching.py`, `coverage.py` and
`backfill.py` list orbits, say if any are missing, and add those. `wire.py` has the API's JSON.
"""
