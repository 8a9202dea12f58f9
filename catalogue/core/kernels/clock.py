"""A clock for time limits that stands still while kernels compile, in whichever thread."""

import time
from math import inf

# The seconds that were taken off, and when the clock was stopped. One value, for other threads.
_state = 0.0, inf


def now() -> float:
    """Monotonic seconds, less the time spent compiling, so that a first run gets its full limit."""
    moment = time.monotonic()
    taken_off, stopped = _state
    return min(moment, stopped) - taken_off


def stop() -> None:
    global _state
    _state = _state[0], time.monotonic()


def resume() -> None:
    global _state
    taken_off, stopped = _state
    _state = taken_off + max(time.monotonic() - stopped, 0), inf


def discount(seconds: float) -> None:
    """Take time off the clock that went into other work that is done only once."""
    global _state
    _state = _state[0] + seconds, _state[1]
