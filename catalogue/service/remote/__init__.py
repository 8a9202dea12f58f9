"""The catalogue of somebody's `mer serve`, through its HTTP API.

Start with `client.py`, and `listing.py` for searches. `address.py` reads the URL, `transport.py`
carries the requests, and `server.py` learns what is at the other end. No answer is passed on before
`../wire.py` has checked its types, and `checking.py` and `property_checks.py` all that takes
no solver. `solutions.py` fetches and replays an objective's stored witness.
"""
