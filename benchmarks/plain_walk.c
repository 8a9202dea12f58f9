/* The exhaustive walk in plain C: the yardstick for the vectorised kernel. */
#include <stdint.h>

typedef union { uint16_t rows[16]; uint64_t words[4]; } Graph;

static const uint16_t BIT[16] = {
    1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

static Graph complemented(Graph g, int v) {
    uint16_t hub = g.rows[v];
    for (int u = 0; u < 16; u++) g.rows[u] ^= (hub & BIT[u]) ? hub ^ BIT[u] : 0;
    return g;
}

static int least_degree_sum(Graph g, int v, int n) {
    if (v == n) {
        int sum = 0;
        for (int i = 0; i < 4; i++) sum += __builtin_popcountll(g.words[i]);
        return sum;
    }
    int best = least_degree_sum(g, v + 1, n);
    int other = least_degree_sum(complemented(g, v), v + 1, n);
    if (other < best) best = other;
    unsigned later = g.rows[v] >> v << v;
    if (later) {
        other = least_degree_sum(complemented(complemented(g, __builtin_ctz(later)), v), v + 1, n);
        if (other < best) best = other;
    }
    return best;
}

int minimum_edges(const Graph *g, int n) { return least_degree_sum(*g, 0, n) / 2; }
