"""Every error that the package raises on purpose."""

from collections.abc import Sequence


class MerError(Exception):
    """The base of the package's errors. The message names the cause and the way out."""


class InputError(MerError, ValueError):
    """A graph, file or option cannot be used as given."""


class CodeError(InputError):
    """The generators are sound, but too few for a state. So they are the checks of a code."""

    def __init__(self, message: str, checks: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.checks = checks

    def advising(self, way_out: str) -> CodeError:
        """With the way to choose a state, which differs between Python, commands and pages."""
        return CodeError(f"{self}, or {way_out}", self.checks)


class NotStoredError(InputError):
    """A well-formed label or graph is not in the catalogue."""


class TooLargeError(InputError):
    """A graph or request is past a stated limit of size."""


class FalseClaimError(MerError):
    """A check has shown that a snapshot was altered, or says what is not so."""


class StoreError(MerError):
    """The database or the server cannot be started, reached or used."""


class UnavailableError(StoreError):
    """The database or the server is out of reach, which may pass."""


class SolverError(MerError):
    """A solver is not installed, has no licence, or failed."""


class UndecidedError(MerError):
    """A result that is neither yes nor no was used as a truth value."""


class InconsistencyError(MerError):
    """Two facts contradict each other, so the answer is withheld.

    A lower bound above a known graph is one example, and a sequence that does not replay is
    another. The cause is damaged data or a fault in this package, never the user's input.
    """
