// The value of a unimodular cone:
//
//     T(c, beta) = [t^0] exp(beta t) / prod_j (1 - exp(c_j t))
//                = [t^d] exp(gamma t) prod_j (c_j t / sinh(c_j t)) / prod_j (-2 c_j),
//
// with gamma = 2 beta - sum c_j. The product is even in t, and its logarithm is linear in the
// power sums of the c_j^2. Cost: about d^2 multiplications, and d/2 more for each beta.
#pragma once

#include "field.hpp"

namespace fdsum {

class Todd {
    using Series = std::array<Lanes, MAX_D / 2 + 1>;  // in w = t^2

    Field field_;
    int d_, half_;
    Series inverse_;      // 1/k
    Series logarithm_;    // k [w^k] log(t / sinh t)
    Series exponential_;  // 1/(d - 2k)!

public:
    // T(c, beta) = numerator(beta) / denominator.
    struct Polynomial {
        Series coefficients;  // of gamma^(d - 2k)
        Lanes sum, denominator;
    };

    Todd(const Field& field, int d) : field_(field), d_(d), half_(d / 2) {
        std::array<Lanes, MAX_D + 2> factorial, inverse_factorial;
        factorial[0] = splat(1);
        for (int k = 1; k <= d + 1; ++k) factorial[k] = field.mul(factorial[k - 1], splat(k));
        inverse_factorial[d + 1] = field.inverse(factorial[d + 1]);
        for (int k = d + 1; k > 0; --k) {
            inverse_factorial[k - 1] = field.mul(inverse_factorial[k], splat(k));
        }
        exponential_[0] = inverse_factorial[d];
        for (int k = 1; k <= half_; ++k) {
            exponential_[k] = inverse_factorial[d - 2 * k];
            inverse_[k] = field.mul(inverse_factorial[k], factorial[k - 1]);
            // S = sinh(t)/t = sum w^k/(2k+1)! and L = -log S satisfy S L' = -S'.
            Lanes sum = field.mul(inverse_factorial[2 * k + 1], splat(k));
            for (int i = 1; i < k; ++i) {
                sum += field.mul(logarithm_[i], inverse_factorial[2 * (k - i) + 1]);
            }
            logarithm_[k] = field.reduce(-sum);
        }
    }

    void expand(const Lanes* c, Polynomial& out) const {
        const Field field = field_;
        Series sums, series;
        std::fill_n(sums.begin(), half_ + 1, Lanes{});
        Lanes product = splat(1);
        for (int j = 0; j < d_; ++j) {
            const Lanes square = field.mul(c[j], c[j]);
            Lanes power = square;
            for (int k = 1; k < half_; ++k, power = field.mul(power, square)) sums[k] += power;
            if (half_ > 0) sums[half_] += power;
            sums[0] = field.reduce(sums[0] + c[j]);
            product = field.mul(product, -2 * c[j]);
        }
        out.sum = sums[0];
        out.denominator = product;
        out.coefficients[0] = exponential_[0];
        for (int k = 1; k <= half_; ++k) {  // E = exp(L) satisfies E' = L' E
            sums[k] = field.mul(field.reduce(sums[k]), logarithm_[k]);
            Lanes sum = sums[k];
            for (int i = 1; i < k; ++i) sum += field.mul(sums[i], series[k - i]);
            series[k] = k == 1 ? sum : field.mul(field.reduce(sum), inverse_[k]);
            out.coefficients[k] = field.mul(series[k], exponential_[k]);
        }
    }

    // At most a sum of two residues.
    Lanes numerator(const Polynomial& polynomial, Lanes beta) const {
        const Lanes gamma = field_.reduce(2 * beta - polynomial.sum);
        const Lanes square = field_.mul(gamma, gamma);
        Lanes value = polynomial.coefficients[0];
        for (int k = 1; k <= half_; ++k)
            value = field_.mul(value, square) + polynomial.coefficients[k];
        return d_ % 2 ? field_.mul(value, gamma) : value;
    }
};

}  // namespace fdsum
