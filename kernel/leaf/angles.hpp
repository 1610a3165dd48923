// Characters as angles, one character to a lane, and their sines.
//
// A character of a group of exponent m has chi(e_j) = exp(2 pi i theta_j/m). With s_j the sine of
// pi theta_j/m and a point x of the coset, its term over e factors is
//
//     W = chi(-x) / prod_j (1 - chi(e_j)) = exp(i psi) / prod_j 2 s_j,
//     psi = pi (e m - 2 sum_j theta_j (2 x_j + 1)) / 2m.
//
// This holds for any integers theta_j that stand for the character.
#pragma once

#include <vector>

#include "arith/lanes.hpp"

namespace fdsum {

// sin(pi x/m) for integers |x| < 2^50, with a relative error under 13 u, u = 2^-53.
//
// The reduction to |y| <= m/2 is exact, so multiples of pi give exactly 0. The angle z carries 3 u,
// which the sine does not amplify on [0, pi/2]. Horner's rule adds 5.6 u (3.5 u on a value of at
// least 2/pi), cutting the series after z^19 adds 2.4 u, and the last product 1 u.
class Sine {
    Lanes m_, reciprocal_, angle_;

public:
    explicit Sine(Word m)
        : m_(splat(double(m))),
          reciprocal_(splat(1 / double(m))),
          angle_(splat(3.141592653589793 / double(m))) {}

    Lanes operator()(Lanes x) const {
        constexpr double TAYLOR[] = {1 / 355687428096000.0,
                                     -1 / 1307674368000.0,
                                     1 / 6227020800.0,
                                     -1 / 39916800.0,
                                     1 / 362880.0,
                                     -1 / 5040.0,
                                     1 / 120.0,
                                     -1 / 6.0,
                                     1.0};
        const Lanes turns = mul_add(x, reciprocal_, splat(ROUNDER));
        const Lanes z = mul_add(ROUNDER - turns, m_, x) * angle_;
        const Lanes w = z * z;
        Lanes series = splat(-1 / 121645100408832000.0);
        for (const double coefficient : TAYLOR) series = mul_add(series, w, splat(coefficient));
        return (Lanes)((Bits)(z * series) ^ ((Bits)turns << 63));  // odd turns flip the sign
    }
};

// tan(pi x/4m) for integers |x| < 2m, with a relative error under 14 u. It is exactly odd.
//
// An angle beyond pi/4 is exchanged for its complement. The angle z carries 3 u, which the tangent
// raises to 4.8 u. Lambert's continued fraction, cut after 17, is off by 0.02 u. Its numerator and
// denominator add 3 u each (their leading terms dominate), and the other three operations 1 u each.
class Tangent {
    Lanes m_, angle_;

public:
    explicit Tangent(Word m)
        : m_(splat(double(m))), angle_(splat(3.141592653589793 / double(4 * m))) {}

    Lanes operator()(Lanes x) const {
        const Lanes size = magnitude(x);
        const Lanes z = least(size, 2 * m_ - size) * angle_, w = z * z;
        Lanes p = w - 990, q = mul_add(w, splat(45), splat(-13860));
        p = mul_add(p, w, splat(135135)), q = mul_add(q, w, splat(945945));
        p = mul_add(p, w, splat(-4729725)), q = mul_add(q, w, splat(-16216200));
        p = mul_add(p, w, splat(34459425)) * z, q = mul_add(q, w, splat(34459425));
        const Lanes ratio = (size > m_ ? q : p) / (size > m_ ? p : q);
        return (Lanes)((Bits)ratio ^ (Bits)x ^ (Bits)size);
    }
};

class Angles {
    int d_;
    double m_, nudge_;
    std::vector<Lanes> theta_;  // with |theta + nudge| <= m/2
    std::size_t size_;

public:
    void start(int d, Word m, double nudge = 0) {
        d_ = d, m_ = double(m), nudge_ = nudge, size_ = 0;
    }

    std::size_t size() const { return size_; }
    const Lanes* operator[](std::size_t v) const { return &theta_[v * d_]; }

    // Appends the characters h + k a.
    const Lanes* append(const Row& h, Lanes k, const Row& a) {
        if (theta_.size() < (size_ + 1) * d_) theta_.resize(2 * (size_ + 1) * d_);
        Lanes* theta = &theta_[size_++ * d_];
        const Lanes reciprocal = splat(1 / m_);
        for (int j = 0; j < d_; ++j) {
            const Lanes x = mul_add(k, splat(double(a[j])), splat(double(h[j])));
            theta[j] = mul_add(-nearest_product(x + nudge_, reciprocal), splat(m_), x);
        }
        return theta;
    }

    // -2 sum_j theta_j (2 x_j + 1), which is below 2^47 for |x_j| <= 2^20.
    Lanes phase(std::size_t v, const Word* x) const {
        Lanes sum{};
        for (int j = 0; j < d_; ++j)
            sum = mul_add(theta_[v * d_ + j], splat(double(-4 * x[j] - 2)), sum);
        return sum;
    }
};

// Characters k a + h and -k a - h have conjugate terms, so k runs up to m/2 and counts this often.
inline double multiplicity(Word k, Word m) { return 2 * k > m ? 0 : k == 0 || 2 * k == m ? 1 : 2; }

}  // namespace fdsum
