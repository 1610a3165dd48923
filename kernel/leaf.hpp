// Stops the tree at a small modulus. m F is a sum over the m-th roots of unity z of
//
//     [t^0] exp(beta t) z^n / prod_j (1 - z^(a_j) exp(c_j t)).
//
// With g_j = gcd(a_j, m), the roots fall into three classes.
//   No factor vanishes:     the terms add up to N/D (roots.hpp), whatever c is.
//   Only factor j vanishes: -((2 beta - c_j) N_j + 2 sum_i c_i (N_i - N_j)) / (2 c_j D), where N_j
//                           is N modulo g_j without factor j, and N_i has factor i twice instead.
//   Two or more vanish:     a union of the groups of order gcd(g_i, g_j). Inclusion and exclusion
//                           makes it a sum of nodes g F(g), which go back to the tree.
#pragma once

#include <utility>

#include "node.hpp"
#include "residue_table.hpp"
#include "roots.hpp"
#include "sample.hpp"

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
    static constexpr Word SHORT_TABLE = 1024;

    struct Pole {
        int j;
        double D;
    };

    const std::vector<Field>& fields_;
    const Word longest_table_;
    Pulse& pulse_;
    Sample* const sample_;
    Sines sines_, longer_;
    RootSum sum_;
    std::vector<Lanes> table_;
    double D_;
    std::vector<Pole> poles_;
    std::vector<std::vector<Lanes>> N_;  // for each field: the regular row, then d rows a pole

    // Appends a row, of one N for each n. D = 0 stands for a bound that is too large to use.
    bool append(const Sines& sines, double D, const std::vector<Word>& ns) {
        if (D > 0 && sum_.prepare(sines, D)) {
            for (const Word n : ns) {
                const Lanes N = splat(sum_(n));
                for (auto& rows : N_) rows.push_back(N);
                pulse_.beat(sines.m);
            }
            return true;
        }
        if (sines.m > longest_table_) return false;
        if (sample_ && sines.m > SHORT_TABLE) {  // only the time is wanted
            sample_->count_passes(double(fields_.size()) * sines.d, sines.m, [&] {
                residue_table(fields_[0], sines.m, sines.a, 1, table_, pulse_);
            });
            for (auto& rows : N_) rows.resize(rows.size() + ns.size());
            return true;
        }
        for (std::size_t f = 0; f < fields_.size(); ++f) {
            residue_table(fields_[f], sines.m, sines.a, sines.d, table_, pulse_);
            for (const Word n : ns) {
                N_[f].push_back(fields_[f].mul(table_[mod(n, sines.m)], splat(std::max(D, 1.0))));
            }
        }
        return true;
    }

    // D for the roots of order dividing g, if 2 m D is a residue, and else 0.
    static double usable_bound(const Node& node, Word g) {
        const double D = denominator_bound(g, node.d);
        return D * double(node.m) <= 0x1p46 ? D : 0;
    }

    bool append_pole(const Node& node, int j, Word g) {
        const double D = usable_bound(node, g);
        poles_.push_back({j, std::max(D, 1.0)});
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

    Leaf(const std::vector<Field>& fields, Word longest_table, Pulse& pulse, Sample* sample)
        : fields_(fields),
          longest_table_(longest_table),
          pulse_(pulse),
          sample_(sample),
          N_(fields.size()) {}

    // For 1 < m <= MAX_STOP. Returns false where the node must take a step instead: two factors
    // vanish at every root, or doubles cannot prove a sum and its table would be too long.
    bool prepare(const Node& node) {
        if (node.d < 2 || std::count(node.a.begin(), node.a.begin() + node.d, 0) > 1) return false;
        Row g;
        for (int j = 0; j < node.d; ++j) g[j] = gcd(node.a[j], node.m);
        const bool regular = std::count(g.begin(), g.begin() + node.d, node.m) == 0;
        for (auto& rows : N_) rows.assign(regular ? 0 : node.n.size(), Lanes{});
        const double D = usable_bound(node, node.m);
        D_ = std::max(D, 1.0);
        if (regular) {
            sines_.start(node.m);
            for (int j = 0; j < node.d; ++j) sines_.multiply(node.a[j]);
            if (!append(sines_, D, node.n)) return false;
        }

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
    void add(const Node& node, int sign, std::size_t f, Fractions& total) const {
        const Field& field = fields_[f];
        const std::size_t count = node.n.size();
        const Lanes* c = &node.c[f * node.d];
        const Lanes* beta = &node.beta[f * count];
        const double m = double(sign * node.m);
        const Lanes* N = N_[f].data();
        total.add(field, splat(m * D_), [&](std::size_t x) { return N[x]; });
        N += count;
        for (const Pole& pole : poles_) {
            total.add(field, field.mul(c[pole.j], splat(-2 * m * pole.D)), [&](std::size_t x) {
                const Lanes base = N[pole.j * count + x];
                Lanes sum = field.mul(2 * beta[x] - c[pole.j], base);
                for (int i = 0; i < node.d; ++i) {
                    if (i != pole.j) sum += field.mul(c[i], 2 * (N[i * count + x] - base));
                }
                return field.reduce(sum);
            });
            N += node.d * count;
        }
    }
};

}  // namespace fdsum
