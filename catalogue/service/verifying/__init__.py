"""`verify`, which accounts for every field of a claim.

Start with `verdicts.py`. It has the separate checker in `proof/` take the edges and the circuit.
`names.py`, `properties.py` and `gates.py` then compute the other fields again, by the code that
first computed them. `ledger.py` keeps the account.
"""
