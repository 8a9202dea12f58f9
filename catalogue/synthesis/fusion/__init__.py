"""Plans for fusing photonic repeater states together by way of an MER.

Start with `planning.py`, which searches among the networks that `commuting.py` builds.
"""
