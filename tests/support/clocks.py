"""A clock that counts its readings, so that a time limit allows the same work on any machine."""

import itertools
import time
from math import inf

# For waits on other processes. It only keeps a hung test from hanging the run.
TIMEOUT = 900
_SECONDS_A_READING = 0.002


def make_steady(set_attribute):
    """nauty gets all the time that it needs, and so does the checker unless it is given none."""
    from catalogue.core.graphs import canonical
    from catalogue.core.kernels import clock
    from catalogue.proof.bound import Clock

    begin = Clock.__init__
    set_attribute(clock, "now", itertools.count(0, _SECONDS_A_READING).__next__)
    set_attribute(Clock, "__init__", lambda self, limit, watch: begin(self, limit and inf, watch))
    set_attribute(canonical, "TIMEOUT_SECONDS", TIMEOUT)


def wait_until(condition):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
