"""For the functions that take either a graph or an answer that has been found already."""

from catalogue.formats.graph_like import GraphLike
from catalogue.solvers.answers.answer import Answer


def answer_for(
    state: GraphLike | Answer, time_limit: float | None, threads: int | None = None
) -> Answer:
    if isinstance(state, Answer):
        return state
    from catalogue.solvers.answers.solving import solve  # Loads Numba.

    return solve(state, time_limit=time_limit, threads=threads)


def answer_with_effort(
    given: GraphLike | Answer, work: int, seed: int = 0, threads: int | None = None
) -> Answer:
    """With `work` as in `SolveOptions`. Only its `seconds` depend on the machine."""
    if isinstance(given, Answer):
        return given
    from catalogue.solvers.answers.solving import solve  # Loads Numba.

    return solve(given, effort=work, seed=seed, threads=threads)
