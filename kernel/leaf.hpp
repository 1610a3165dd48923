// Stops the tree at a small modulus. m F is a sum over the m-th roots of unity z of
//
//     [t^0] exp(beta t) z^n / prod_j (1 - z^(a_j) exp(c_j t)).
//
// With g_j = gcd(a_j, m), the roots fall into three classes.
//   No factor vanishes:     the terms add up to N/D (roots.hpp), whatever c is.
//   Only factor j vanishes: -((2 beta - c_j) N_j + 2 sum_i c_i (N_i - N_j)) / (2 c_j D), where N_j is
//                           N modulo g_j without factor j, and N_i has factor i twice instead.
//   Two or more vanish:     a union of the groups of order gcd(g_i, g_j). Inclusion and exclusion
//                           makes it a sum of nodes g F(g), which go back to the tree.
#pragma once

#include <utility>

#include "node.hpp"
#include "roots.hpp"

namespace fdsum {

// The indicator of a union of groups of roots, as a list of (order, coefficient).
using Union = std::vector<std::pair<Word, Word>>;

inline void unite(Union& groups, Word order) {
    const std::size_t size = groups.size();
    groups.emplace_back(order, 1);
    for (std::size_t i = 0; i < size; ++i) {
        const auto [g, coefficient] = groups[i];
        groups.emplace_back(gcd(g, order), -coefficient);
    }
    std::sort(groups.begin(), groups.end());
    std::size_t kept = 0;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        if (kept > 0 && groups[kept - 1].first == groups[i].first) {
            if ((groups[kept - 1].second += groups[i].second) == 0) --kept;
        } else {
            groups[kept++] = groups[i];
        }
    }
    groups.resize(kept);
}

class Leaf {
    struct Pole {
        int j;
        double D;
    };

    Sines sines_, longer_;
    RootSum sum_;
    double D_;
    std::vector<Pole> poles_;
    std::vector<double> N_;  // a row of one N for each n: the regular row, then d rows a pole

    bool append(const Sines& sines, double D, const std::vector<Word>& ns) {
        if (!sum_.prepare(sines, D)) return false;
        for (const Word n : ns) N_.push_back(sum_(n));
        return true;
    }

    bool append_pole(const Node& node, int j, Word g) {
        const double D = denominator_bound(g, node.d);
        poles_.push_back({j, D});
        sines_.start(g);
        for (int i = 0; i < node.d; ++i) {
            if (i != j) sines_.multiply(node.a[i]);
        }
        for (int i = 0; i < node.d; ++i) {
            longer_ = sines_;
            if (i != j) longer_.multiply(node.a[i]);
            if (!append(longer_, D, node.n)) return false;
        }
        return true;
    }

public:
    Union higher_poles;

    // For 1 < m <= MAX_STOP and d >= 2. Returns false where the node must take a step instead:
    // two factors vanish at every root, or doubles cannot prove a sum.
    bool prepare(const Node& node) {
        const Word m = node.m;
        const auto zeros = std::count(node.a.begin(), node.a.begin() + node.d, 0);
        D_ = denominator_bound(m, node.d);
        if (zeros > 1 || D_ * double(m) > 0x1p46) return false;  // 2 m D must be a residue

        N_.clear();
        if (zeros == 0) {
            sines_.start(m);
            for (int j = 0; j < node.d; ++j) sines_.multiply(node.a[j]);
            if (!append(sines_, D_, node.n)) return false;
        } else {
            N_.resize(node.n.size());
        }

        Row g;
        for (int j = 0; j < node.d; ++j) g[j] = gcd(node.a[j], m);
        poles_.clear();
        higher_poles.assign(1, {1, 1});
        for (int j = 0; j < node.d; ++j) {
            bool simple = g[j] > 1;  // whether factor j vanishes alone at some root
            for (int i = 0; i < node.d && g[j] > 1; ++i) {
                const Word common = i == j || g[i] == 1 ? 1 : gcd(g[i], g[j]);
                if (common == g[j]) simple = false;
                if (common > 1 && i < j) unite(higher_poles, common);
            }
            if (simple && !append_pole(node, j, g[j])) return false;
        }
        return true;
    }

    // Adds sign/m times the first two classes, in field f.
    void add(const Node& node, int sign, std::size_t f, const Field& field, Fractions& total) const {
        const std::size_t count = node.n.size();
        const Lanes* c = &node.c[f * node.d];
        const Lanes* beta = &node.beta[f * count];
        const double m = double(sign * node.m);
        const double* N = N_.data();
        total.add(field, splat(m * D_), [&](std::size_t x) { return splat(N[x]); });
        N += count;
        for (const Pole& pole : poles_) {
            total.add(field, field.mul(c[pole.j], splat(-2 * m * pole.D)), [&](std::size_t x) {
                const double base = N[pole.j * count + x];
                Lanes sum = field.mul(2 * beta[x] - c[pole.j], splat(base));
                for (int i = 0; i < node.d; ++i) {
                    if (i != pole.j) sum += field.mul(c[i], splat(2 * (N[i * count + x] - base)));
                }
                return field.reduce(sum);
            });
            N += node.d * count;
        }
    }
};

}  // namespace fdsum
