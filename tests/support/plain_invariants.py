"""The properties of an orbit, straight from their definitions."""

import functools
import itertools

import networkx as nx

from tests.support import plain, plain_gates


def stabilizers(graph):
    """As strings, without signs."""
    for chosen in itertools.product((0, 1), repeat=len(graph)):
        parts = ((chosen[v], sum(chosen[u] for u in graph[v]) % 2) for v in range(len(graph)))
        yield "".join("IXZY"[x + 2 * z] for x, z in parts)


def automorphisms(graph):
    """Choose each qubit's origin and Paulis in turn, while the stabilizers agree so far."""
    group, n = list(stabilizers(graph)), len(graph)
    starts = [sorted(s[:k] for s in group) for k in range(n + 1)]

    def count(images, unused):
        if sorted(images) != starts[n - len(unused)]:
            return 0
        return sum(
            count(
                [i + f"I{p}"["IXYZ".index(s[u])] for i, s in zip(images, group, strict=True)],
                unused - {u},
            )
            for u in unused
            for p in map("".join, itertools.permutations("XYZ"))
        ) or int(not unused)

    return count([""] * len(group), set(range(n)))


def chromatic_index(graph):
    @functools.cache
    def layers(edges):
        if not edges:
            return 0
        return 1 + min(layers(tuple(e for e in edges if e not in m)) for m in matchings(edges))

    def matchings(edges):
        """Those with the first edge, to which no later edge can be added."""
        rest = [edge for edge in edges[1:] if not set(edge) & set(edges[0])]
        found = [[edges[0], *m] for i in range(len(rest)) for m in matchings(rest[i:])]
        return found or [[edges[0]]]

    return layers(tuple(graph.edges))


def members(graph):
    found = [graph]
    for member in found:
        for vertex in member:
            other = plain.replay(member, [vertex])
            if not any(
                nx.faster_could_be_isomorphic(other, m) and nx.is_isomorphic(other, m)
                for m in found
            ):
                found.append(other)
    return found


def rank(group, side):
    inside = sum(all(p == "I" or v in side for v, p in enumerate(s)) for s in group)
    return len(side) - inside.bit_length() + 1


def properties(graph):
    n, group, orbit = len(graph), list(stabilizers(graph)), members(graph)
    weights = [n - s.count("I") for s in group]
    shapes = [(chromatic_index(member), len(member.edges)) for member in orbit]
    depths = [depth for depth, edges in shapes if edges == min(e for _, e in shapes)]
    ranks = {
        k: [rank(group, side) for side in itertools.combinations(graph, k)] for k in range(n + 1)
    }
    independent = max(len(c) for m in orbit for c in nx.find_cliques(nx.complement(m)))
    return {
        "distance": min(weights[1:]),
        "weight_enumerator": [weights.count(w) for w in range(n + 1)],
        "automorphisms": automorphisms(graph),
        "orbit_size": len(orbit),
        "mer_count": len(depths),
        "mer_depth": min(depths),
        "mers_of_that_depth": depths.count(min(depths)),
        "min_depth": min(shapes)[0],
        "edges_at_min_depth": min(shapes)[1],
        "two_colourable": any(map(nx.is_bipartite, orbit)),
        "schmidt_lower": max(map(max, ranks.values())),
        "schmidt_upper": n - independent,
        "rank_width": plain_gates.rank_width(graph),
        "linear_rank_width": plain_gates.linear_rank_width(graph),
        "rank_indices": [
            [ranks[k].count(r) // (2 if 2 * k == n else 1) for r in range(k, 0, -1)]
            for k in range(n // 2, 1, -1)
        ],
    }
