import numba
import numpy as np
import pytest

from catalogue.core.kernels.lanes import load, width_of
from catalogue.core.kernels.sifting import sift


@numba.njit
def sifted(out, place, rows, width):
    return sift(out, place, load(rows, 0, width), load(rows, 1, width))


@pytest.mark.parametrize(("dtype", "lanes"), [(np.uint32, 16), (np.int64, 8)])
def test_it_keeps_the_wanted_lanes_in_order_and_stays_within_a_vector(dtype, lanes):
    rng = np.random.default_rng(0)
    for trial in range(2000):
        rows = rng.integers(-(1 << 63), 1 << 63, (2, lanes)).astype(dtype)
        rows[1] = (rng.random(lanes) < trial % 5 / 4) << rng.integers(0, 128 * 4 // lanes, lanes)
        out, place = np.full(3 * lanes, 7, dtype), trial % lanes
        count = sifted(out, place, rows, width_of(lanes))
        assert out[place : place + count].tolist() == rows[0][rows[1] != 0].tolist()
        assert {*out[:place], *out[place + lanes :]} == {7}
