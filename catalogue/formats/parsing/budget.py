"""What reading one graph may cost. Each graph of a file gets this anew.

The budget is just enough for the complete graph on the most vertices, in the wordiest format. A
*step* is about the work of one word. Whatever does more than that for a word spends more.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from catalogue.core.errors import TooLargeError
from catalogue.core.graphs.graph import MAX_VERTICES

STEPS, BYTES, DEPTH = 1 << 24, 1 << 26, 50
# A reset of a qubit can transpose the tableau of a circuit.
RESET_STEPS = 2000
TOO_DEEP = f"this is nested too deeply; the limit is {DEPTH} levels"


class OverBudget(Exception):
    """It is no `InputError`, so that no reader takes it for a fault of one line and goes on."""


@dataclass
class _Spent:
    steps: int = 0
    size: int = 0


_spent: ContextVar[_Spent] = ContextVar("spent")


def spend(steps: int, size: int = 0) -> int:
    """Returns the steps so far. With negative ones, a forecast is taken back."""
    spent = _spent.get(None) or _Spent()
    spent.steps, spent.size = spent.steps + steps, spent.size + size
    if spent.steps > STEPS or spent.size > BYTES:
        limit = f"{BYTES >> 20} MB" if spent.size > BYTES else f"{STEPS:,} steps of work"
        raise OverBudget(
            f"this is over the limit of {limit} for reading one graph, which is enough for any on "
            f"{MAX_VERTICES:,} vertices"
        )
    return spent.steps


@contextmanager
def for_one_graph() -> Iterator[None]:
    token = _spent.set(_Spent())
    try:
        yield
    except (OverBudget, RecursionError) as error:
        raise TooLargeError(str(error) if isinstance(error, OverBudget) else TOO_DEEP) from None
    finally:
        _spent.reset(token)


def for_each[T](items: Iterable[T]) -> Iterator[T]:
    rest = iter(items)
    while True:
        with for_one_graph():
            try:
                item = next(rest)
            except StopIteration:
                return
        yield item
