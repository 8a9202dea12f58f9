import pytest

from catalogue import InconsistencyError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import Z
from catalogue.solvers.state import SolverState


def test_contradictions_are_errors():
    triangle = from_graph6("Bw")
    with pytest.raises(InconsistencyError, match="above a known graph"):
        SolverState(triangle, 1).prove(4, "a fault")
    state = SolverState(triangle, 1)
    state.offer(2, [Z] * 3, "a fault")
    with pytest.raises(InconsistencyError, match="its sequence gives 3"):
        state.solution()
