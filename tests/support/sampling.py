"""Long series are thinned, and the slowest tests left out, so that the suite stays quick."""

import os
import random

import pytest

IS_THOROUGH = bool(os.environ.get("MER_THOROUGH"))
thorough = pytest.mark.skipif(not IS_THOROUGH, reason="slow: set MER_THOROUGH=1 to run it")


def some(cases):
    """A seeded quarter of them, or all if MER_THOROUGH is set."""
    rng, share = random.Random(1), 1 if IS_THOROUGH else 0.25
    return [case for case in cases if rng.random() < share]


def many(count):
    """The numbers below a quarter of the count, or below the count if MER_THOROUGH is set."""
    return range(count if IS_THOROUGH else count // 4)
