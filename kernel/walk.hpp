// Walks the trees below some word-size nodes, depth first, and adds up their values mod primes.
// Memory is one node for each level.
#pragma once

#include <memory>

#include "leaf.hpp"
#include "multiplier.hpp"
#include "pulse.hpp"
#include "sample.hpp"
#include "todd.hpp"

namespace fdsum {

// weight F(m, a, n, c, beta), with exact integers.
struct Root {
    Integer weight;
    Word m;
    std::vector<Word> a, n;
    std::vector<Integer> c, beta;
};

struct Tuning {
    Word stop;    // a modulus up to this is summed over its roots of unity
    Word search;  // a modulus up to this tries every multiplier
    Word table;   // a modulus up to this has an exact table, if doubles fail
};

class Walk {
    // A weight within a tree. It is +-1 above a leaf, and a leaf's higher poles never meet a
    // second leaf: two of their a_j are 0, and stay 0. So both parts stay far below 2^47.
    struct Weight {
        Word numerator, denominator;
    };

    const std::vector<Field> fields_;
    const int d_;
    const std::size_t count_;
    const Tuning tuning_;
    Pulse& pulse_;
    Sample* const sample_;  // if there is one, only its part of the tree is walked
    std::vector<Todd> todds_;
    std::vector<std::unique_ptr<Node>> levels_;
    std::vector<Fractions> tree_, total_;
    Leaf leaf_;

    Node& level(std::size_t depth) {
        if (depth == levels_.size()) {
            levels_.push_back(std::make_unique<Node>(d_, count_, fields_.size()));
        }
        return *levels_[depth];
    }

    void add_cone(const Node& node, Weight weight) {
        const Lanes above = splat(double(weight.numerator));
        Todd::Polynomial polynomial;
        for (std::size_t f = 0; f < fields_.size(); ++f) {
            const Field& field = fields_[f];
            todds_[f].expand(node.c.data() + f * d_, polynomial);
            const Lanes below =
                field.mul(polynomial.denominator, splat(double(weight.denominator)));
            tree_[f].add(field, below, [&](std::size_t i) {
                return field.mul(todds_[f].numerator(polynomial, node.beta[f * count_ + i]), above);
            });
        }
    }

    void add_leaf(std::size_t depth, int sign) {
        const Node& node = level(depth);
        for (std::size_t f = 0; f < fields_.size(); ++f) leaf_.add(node, sign, f, tree_[f]);
        for (const auto& [g, coefficient] : leaf_.higher_poles) {
            const Weight weight{sign * coefficient * g, node.m};
            if (g == 1) {
                add_cone(node, weight);
            } else {
                level(depth + 1).become_quotient(node, g);
                step(depth + 1, weight, nullptr, 0);
            }
        }
    }

    Word multiplier(Node& node, const Node* parent, int j) const {
        node.has_basis = node.m > tuning_.search;
        if (!node.has_basis) return multiplier_by_search(node.m, node.a, d_);
        if (!(parent && parent->has_basis &&
              node.basis.inherit(parent->basis, parent->m, parent->r, j))) {
            node.basis.start(node.m, node.a, d_);
        }
        node.basis.reduce();
        return multiplier_from_basis(node.m, node.a, node.basis);
    }

    void step(std::size_t depth, Weight weight, const Node* parent, int index) {
        Node& node = level(depth);
        weight.numerator *= node.turn(fields_, multiplier(node, parent, index));
        const auto child = [&](int j) {
            level(depth + 1).become_child(fields_, node, j);
            visit(depth + 1, weight, &node, j);
        };
        if (sample_) return sample_->thin(node, child);
        for (int j = 0; j < d_; ++j) {
            if (node.a[j] != 0) child(j);
        }
    }

    // The node at `depth` is child `index` of `parent`, if it has one.
    void visit(std::size_t depth, Weight weight, const Node* parent, int index) {
        const Node& node = level(depth);
        pulse_.beat(fields_.size() * (d_ + 1) * (d_ + count_));
        if (node.m == 1) {
            add_cone(node, weight);
        } else if (node.m <= tuning_.stop && leaf_.prepare(node)) {
            add_leaf(depth, int(weight.numerator));
        } else {
            step(depth, weight, parent, index);
        }
    }

public:
    Walk(const std::vector<Word>& primes, int d, std::size_t count, Tuning tuning, Pulse& pulse,
         Sample* sample = nullptr)
        : fields_(make_fields(primes)),
          d_(d),
          count_(count),
          tuning_(tuning),
          pulse_(pulse),
          sample_(sample),
          total_(fields_.size(), Fractions(count)),
          leaf_(fields_, tuning.table, pulse, sample) {
        todds_.reserve(fields_.size());
        for (const Field& field : fields_) todds_.emplace_back(field, d);
    }

    void add(const Root& root) {
        const auto load_one = [&](const Integer& x, Lanes* out, std::size_t stride) {
            load(fields_, x, out, stride);
            pulse_.beat(fields_.size() * x.digits.size());
        };
        Node& node = level(0);
        node.m = root.m;
        node.n = root.n;
        std::copy(root.a.begin(), root.a.end(), node.a.begin());
        for (int j = 0; j < d_; ++j) load_one(root.c[j], &node.c[j], d_);
        for (std::size_t i = 0; i < count_; ++i) load_one(root.beta[i], &node.beta[i], count_);
        std::vector<Lanes> weight(fields_.size());
        load_one(root.weight, weight.data(), 1);

        tree_.assign(fields_.size(), Fractions(count_));
        visit(0, {1, 1}, nullptr, 0);
        for (std::size_t f = 0; f < fields_.size(); ++f) {
            total_[f].add(fields_[f], tree_[f].denominator, [&](std::size_t i) {
                return fields_[f].mul(tree_[f].numerators[i], weight[f]);
            });
        }
    }

    // For each of the first `primes` primes, the sum for each n. A lost prime has no entries.
    std::vector<std::vector<Word>> residues(std::size_t primes) const {
        std::vector<std::vector<Word>> result(fields_.size() * WIDTH);
        for (std::size_t f = 0; f < fields_.size(); ++f) {
            const Field& field = fields_[f];
            const Lanes inverse = field.inverse(total_[f].denominator);
            for (const Lanes numerator : total_[f].numerators) {
                const Lanes value = field.mul(numerator, inverse);
                for (int lane = 0; lane < WIDTH; ++lane) {
                    if (field.canonical(inverse, lane) == 0) continue;
                    result[f * WIDTH + lane].push_back(field.canonical(value, lane));
                }
            }
        }
        result.resize(primes);
        return result;
    }
};

}  // namespace fdsum
