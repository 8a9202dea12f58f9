"""The member of an orbit with the fewest edges among those whose edges all lie on couplers.

A member is given by its roles: the Pauli that plays Z on each qubit. Its generator at v is the one
stabilizer that differs from the role at v, and is the role or the identity elsewhere. So we list
the stabilizers within each closed neighbourhood of the chip, and choose one of each so that they
agree. A *point* is a Pauli on a qubit, with three bits a qubit. A choice *bans* points as roles.
"""

from collections.abc import Iterable

from catalogue.core.graphs.gf2 import remainders
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import X, Z

# A qubit with more independent stabilizers waits until more of its neighbours have their roles.
_MAX_LISTED = 7

# A generator's neighbours: how many, the points that it bans, and which.
_Option = tuple[int, int, int]
# The banned points, and for each qubit its options with the lightest first, if they are listed.
_Node = tuple[int, dict[int, list[_Option] | None]]


class Members:
    """A branch and bound. The state has a vertex for each qubit of the chip."""

    def __init__(self, state: Graph, chip: Graph, microseconds: int) -> None:
        self._state, self._left = state, microseconds
        self._qubits = [v for v, row in enumerate(state.rows) if row]
        entangled = sum(1 << v for v in self._qubits)
        self._near = [(row | 1 << v) & entangled for v, row in enumerate(chip.rows)]
        self._firsts = sum(1 << 3 * v for v in self._qubits)

    def lightest(self) -> tuple[Graph, list[int]] | None:
        """The best member that was found, and its roles."""
        root = self._narrowed(0, dict.fromkeys(self._qubits), self._qubits)
        if root is None:
            return None
        banned, options = root
        for group in self._groups(root):
            if (best := self._solved((banned, {v: options[v] for v in group}))) is None:
                return None
            banned = best[0]
            options |= best[1]
        qubits = range(len(self._near))
        rows = tuple(own[0][2] if (own := options.get(v)) else 0 for v in qubits)
        return Graph(rows), [members(~banned >> 3 * v & 7)[0] + 1 for v in qubits]

    def _groups(self, node: _Node) -> list[list[int]]:
        """The qubits that have a choice, in groups whose choices do not bear on each other."""
        banned, options = node
        groups: list[tuple[int, list[int]]] = []
        for v, own in options.items():
            if own is None or own[1:]:
                points = sum(7 << 3 * u for u in members(self._near[v])) if own is None else 0
                for _, bans, _ in own or ():
                    points |= bans
                points &= ~banned
                touched, group = (points | points >> 1 | points >> 2) & self._firsts, [v]
                for other in [each for each in groups if each[0] & touched]:
                    groups.remove(other)
                    touched, group = touched | other[0], other[1] + group
                groups.append((touched, group))
        return sorted((group for _, group in groups), key=len)

    def _solved(self, root: _Node) -> _Node | None:
        """Once the work is used up, it stops at the end of the dive that it is in."""
        best, fewest = None, len(self._near) ** 2
        stack: list[tuple[_Node, int, int, list[_Option] | None]] = [(root, -1, 0, None)]
        while stack:
            (banned, options), v, bans, chosen = stack.pop()
            options = options | {v: chosen} if chosen else dict(options)
            node = self._narrowed(banned | bans, options, self._beside(bans & ~banned))
            self._left -= 10 + len(options) // 4
            if node is not None:
                banned, options = node
                # Each edge is counted at both ends, so only a saving of 2 is one.
                weight = sum(own[0][0] if own else 1 for own in options.values())
                if weight < fewest - 1:
                    if branches := self._branches(node):
                        stack += [(node, *branch) for branch in reversed(branches)]
                        continue
                    if all(options.values()):
                        best, fewest = node, weight
            if self._left < 0:
                break
        return best

    def _branches(self, node: _Node) -> list[tuple[int, int, list[_Option] | None]]:
        banned, options = node
        if open_ := [(len(own), v, own) for v, own in options.items() if own and own[1:]]:
            _, v, own = min(open_)
            return [(v, option[1], [option]) for option in own]
        for v in (v for v, own in options.items() if own is None):
            for u in members(self._near[v]):
                if (roles := ~banned & 7 << 3 * u).bit_count() > 1:
                    # Z comes first, since it has the role in the graph that was given.
                    points = sorted(members(roles), key=lambda point: point % 3 != Z - 1)
                    return [(u, roles ^ 1 << point, None) for point in points]
        return []

    def _narrowed(
        self, banned: int, options: dict[int, list[_Option] | None], changed: Iterable[int]
    ) -> _Node | None:
        """Drop each option that leaves a qubit no role, and ban what all others of a qubit ban."""
        waiting = dict.fromkeys(changed)
        while waiting:
            v, _ = waiting.popitem()
            if v not in options or (own := options[v] or self._listed(v, banned)) is None:
                continue
            self._left -= 2 + len(own)
            kept, common = [], -1
            for option in own:
                both = banned | option[1]
                if not both & both >> 1 & both >> 2 & self._firsts:
                    kept.append(option)
                    common &= both
            if not kept:
                return None
            waiting |= dict.fromkeys(self._beside(common ^ banned))
            banned, options[v] = common, kept
        return banned, options

    def _beside(self, points: int) -> list[int]:
        return [v for point in members(points) for v in members(self._near[point // 3])]

    def _listed(self, v: int, banned: int) -> list[_Option] | None:
        rows, n, near = self._state.rows, len(self._near), members(self._near[v])
        # Where the role is known, a generator commutes with it: these of its parts sum to 0.
        by_x, by_z = 0, ~self._near[v]
        for u in near:
            if u != v and len(roles := members(~banned >> 3 * u & 7)) == 1:
                by_x |= bool(roles[0] + 1 & Z) << u
                by_z |= bool(roles[0] + 1 & X) << u
        faults = ((rows[u] & by_z ^ 1 << u & by_x) << 2 * n | rows[u] << n | 1 << u for u in near)
        basis = [rest for rest in remainders(faults, 2 * n) if not rest >> 2 * n]
        self._left -= len(near) * (2 + (len(near) - len(basis)) // 32)
        if len(basis) > _MAX_LISTED:
            return None
        stabilizers, found = [0], []
        for row in basis:
            stabilizers += [other ^ row for other in stabilizers]
        for stabilizer in stabilizers:
            support, bans = (stabilizer | stabilizer >> n) & self._near[v], 0
            if support >> v & 1:
                for u in members(support):
                    pauli = (stabilizer >> u & 1) * X | (stabilizer >> n + u & 1) * Z
                    bans |= (1 << pauli - 1 ^ 7 * (u != v)) << 3 * u
                found.append((support.bit_count() - 1, bans, support ^ 1 << v))
                self._left -= support.bit_count()
        return sorted(found)
