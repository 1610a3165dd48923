// The running sums of a tree's leaves.
//
// Values that lie in one coset differ only in beta, and each leaf is a polynomial in it. So a tree
// can carry one value for each coset, and add up the coefficients of that polynomial. A leaf with a
// pole of order s has the numerator [t^s] E(t), and at beta + delta that becomes
//
//     sum_k E_{s-k} (2 delta)^k / k!.
#pragma once

#include "leaf/todd.hpp"
#include "tree/node.hpp"

namespace fdsum {

class Totals {
    const std::vector<Field>& fields_;
    std::vector<Fractions> coefficients_;  // while the node is shared: d + 1 for each coset

public:
    std::vector<Fractions> values;

    Totals(const std::vector<Field>& fields, std::size_t count)
        : fields_(fields), values(fields.size(), Fractions(count)) {}

    // Adds value(i)/below, in field f. expand(i, E) writes the series of which that is a
    // coefficient. The leaf takes `stretch` times the node's beta.
    template <typename Value, typename Expand>
    void add(const Node& node, std::size_t f, Lanes below, int s, Value value, Expand expand,
             Word stretch = 1) {
        const Field field = fields_[f];
        if (!node.shared) return values[f].add(field, below, value);
        Fractions& sums = coefficients_[f];
        const Lanes scale = field.mul(node.scale[f], field.of(stretch));
        Todd::Powers weights, E;
        weights[0] = sums.denominator;
        for (int k = 1; k <= s; ++k) weights[k] = field.mul(weights[k - 1], scale);
        for (std::size_t i = 0; i < node.count; ++i) {
            expand(i, E);
            Lanes* sum = &sums.numerators[i * (node.d + 1)];
            for (int k = 0; k <= node.d; ++k) {
                sum[k] = field.mul(sum[k], below);
                if (k <= s) sum[k] = field.reduce(sum[k] + field.mul(E[s - k], weights[k]));
            }
        }
        sums.denominator = field.mul(sums.denominator, below);
    }

    void start_sharing(const Node& root) {
        coefficients_.assign(fields_.size(), Fractions(root.count * (root.d + 1)));
    }

    // Value i lies in the coset cosets[i], and its beta is greater by delta(i).
    template <typename Delta>
    void end_sharing(std::size_t f, const Todd& todd, int d, const std::vector<std::size_t>& cosets,
                     Delta delta) {
        const Field field = fields_[f];
        std::vector<Lanes>& sums = coefficients_[f].numerators;
        for (std::size_t i = 0; i < sums.size(); ++i) {
            sums[i] = field.mul(sums[i], todd.inverse_factorial(int(i % (d + 1))));
        }
        values[f].add(field, coefficients_[f].denominator, [&](std::size_t i) {
            const Lanes *polynomial = &sums[cosets[i] * (d + 1)], x = field.reduce(2 * delta(i));
            Lanes value = polynomial[d];
            for (int k = d - 1; k >= 0; --k) value = field.mul(value, x) + polynomial[k];
            return value;
        });
    }
};

}  // namespace fdsum
