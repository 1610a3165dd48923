// A node of the tree, and the step from a node to its children:
//
//     F(m, a, n, c, beta) = [t^0] exp(beta t) sum exp(t c.x),
//     over x in N^d with n + a.x = 0 (mod m).
//
// This is `fdsum.engine.node` on words, with c and beta taken modulo the primes.
#pragma once

#include "field.hpp"
#include "lattice.hpp"

namespace fdsum {

struct Node {
    int d;
    Word m;
    Row a;                    // in [0, m), with gcd(m, a_1..a_d) = 1
    std::vector<Word> n;      // one for each value that shares the tree
    std::vector<Lanes> c;     // c_j in field f is c[f d + j]
    std::vector<Lanes> beta;  // beta_i in field f is beta[f n.size() + i]
    Row r;                    // k a nearest to 0, once the node has turned
    Basis basis;
    bool has_basis;

    Node(int dimension, std::size_t count, std::size_t fields)
        : d(dimension), n(count), c(fields * dimension), beta(fields * count) {}

    // Multiplies the congruence by the unit k, makes every |r_j| the new a_j, and moves n into
    // 1..m. Returns the sign with which the children add up to this node.
    int turn(const std::vector<Field>& fields, Word k) {
        int sign = -1;
        Wide shift = 0;
        for (int j = 0; j < d; ++j) {
            r[j] = centered(Wide(k) * a[j], m);
            a[j] = std::abs(r[j]);
            if (r[j] < 0) sign = -sign, shift += a[j];
        }
        for (Word& x : n) x = mod(Wide(k) * x + shift - 1, m) + 1;
        for (std::size_t f = 0; f < fields.size(); ++f) {
            Lanes moved{};
            for (int j = 0; j < d; ++j) {
                if (r[j] >= 0) continue;
                c[f * d + j] = -c[f * d + j];
                moved = fields[f].reduce(moved + c[f * d + j]);
            }
            for (std::size_t i = f * n.size(); i < (f + 1) * n.size(); ++i) {
                beta[i] = fields[f].reduce(beta[i] + moved);
            }
        }
        return sign;
    }

    // Becomes child j of a node that has turned.
    void become_child(const std::vector<Field>& fields, const Node& parent, int j) {
        m = parent.a[j];
        for (int i = 0; i < d; ++i) a[i] = mod(i == j ? parent.m : parent.a[i], m);
        for (std::size_t i = 0; i < n.size(); ++i) n[i] = mod(parent.n[i], m);
        for (std::size_t f = 0; f < fields.size(); ++f) {
            const Field field = fields[f];
            const Lanes q = field.of(m), pivot = parent.c[f * d + j];
            const auto eliminate = [&](Lanes x, Word r_i) {
                return field.reduce(field.mul(x, q) - field.mul(pivot, field.of(r_i)));
            };
            for (int i = 0; i < d; ++i) {
                c[f * d + i] = i == j ? field.mul(-pivot, field.of(parent.m))
                                      : eliminate(parent.c[f * d + i], parent.a[i]);
            }
            for (std::size_t i = 0; i < n.size(); ++i) {
                beta[f * n.size() + i] = eliminate(parent.beta[f * n.size() + i], parent.n[i]);
            }
        }
    }

    // Becomes the same congruence modulo a divisor g of its modulus.
    void become_quotient(const Node& parent, Word g) {
        m = g;
        for (int i = 0; i < d; ++i) a[i] = mod(parent.a[i], g);
        for (std::size_t i = 0; i < n.size(); ++i) n[i] = mod(parent.n[i], g);
        c = parent.c;
        beta = parent.beta;
    }
};

}  // namespace fdsum
