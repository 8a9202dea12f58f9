"""Seeded bipartite graphs, and plain slow code for their two classical codes."""

import random

import networkx as nx

from tests.support import plain


def bipartite_graph(seed, least, most):
    """A connected one. Its sides may be very unlike, which is where a few generators are heavy."""
    rng = random.Random(seed)
    while True:
        n = rng.randint(least, most)
        side = rng.randint(1, n // 2)
        graph = nx.bipartite.random_graph(side, n - side, rng.uniform(0.2, 0.8), rng)
        if nx.is_connected(graph):
            return plain.numbered(graph)


def hamming_graph(checks):
    """Of the Hamming code with this many checks: each longer column is joined to its unit parts."""
    columns = range(1, 1 << checks)
    pairs = [(1 << bit, c) for c in columns for bit in range(checks) if c >> bit & 1]
    return plain.numbered(nx.Graph((unit, c) for unit, c in pairs if unit != c))


def span(rows):
    words = {0}
    for row in rows:
        words |= {word ^ row for word in words}
    return words


def ranks(words, heaviest):
    """Of the words up to each weight."""
    found, spanned = [], {0}
    for weight in range(heaviest + 1):
        for word in words:
            if word.bit_count() == weight and word not in spanned:
                spanned |= {other ^ word for other in spanned}
        found.append(len(spanned).bit_length() - 1)
    return found


def random_code(seed):
    """A length and independent rows. Some have even weights only, or places that are always 0."""
    rng = random.Random(seed)
    n = rng.choice([12, 17, 24, 63, 64, 65, 130])
    k, density = rng.randint(1, 10), rng.choice([0.05, 0.2, 0.5])
    rows = [
        1 << i | sum(1 << q for q in range(k, n - 1) if rng.random() < density) for i in range(k)
    ]
    if seed % 3 == 0:
        rows = [row | row.bit_count() % 2 << n - 1 for row in rows]
    return n, rows
