"""Other libraries' objects as protocols, since a class that is not installed admits anything."""

from typing import Protocol


class Shaped(Protocol):
    """An array of NumPy or SciPy, or a data frame."""

    @property
    def shape(self) -> tuple[int, ...]: ...


class NetworkxOrIgraph(Protocol):
    def is_directed(self) -> bool: ...


class Rustworkx(Protocol):
    def node_indices(self) -> object: ...


class StimTableau(Protocol):
    def to_stabilizers(self) -> object: ...


class OnQubits(Protocol):
    """A circuit of stim, or a circuit, state or list of Paulis of Qiskit."""

    @property
    def num_qubits(self) -> int | None: ...


type Foreign = Shaped | NetworkxOrIgraph | Rustworkx | StimTableau | OnQubits
