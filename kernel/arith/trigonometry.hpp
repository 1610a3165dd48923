// Sines and tangents of rational multiples of pi, each with a proved relative error.
#pragma once

#include "arith/pairs.hpp"

namespace fdsum {

// sin(pi x/m) for an even m and integers |x| < 2^50, with a relative error under 13 u, u = 2^-53.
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
#pragma GCC unroll 9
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

// The same sine in pairs of doubles, with a relative error under 2^-95.
//
// With eps = 2^-100 for each operation, the angle z carries 4 eps and its square 9 eps. So term k
// of the series is off by (13 k + 2) eps of itself. For z <= pi/2 these add up to 10 eps, on a
// value of at least 2/pi. Cutting the series after z^33 adds less than eps, and so does the last
// product.
class PairSine {
    static constexpr int TERMS = 17;

    double m_;
    Pair angle_;

    static std::array<Pair, TERMS> taylor_coefficients() {
        std::array<Pair, TERMS> coefficients{Pair{splat(1)}};
        for (int k = 1; k < TERMS; ++k) {
            coefficients[k] = coefficients[k - 1] * Pair{splat(-2 * k * (2 * k + 1))}.reciprocal();
        }
        return coefficients;
    }

public:
    explicit PairSine(Word m)
        : m_(double(m)),
          angle_(Pair{splat(0x1.921fb54442d18p1), splat(0x1.1a62633145c07p-53)} *
                 Pair{splat(m_)}.reciprocal()) {}

    Pair operator()(Lanes x) const {
        static const std::array<Pair, TERMS> TAYLOR = taylor_coefficients();
        const Lanes turns = mul_add(x, splat(1 / m_), splat(ROUNDER));
        const Lanes y = mul_add(ROUNDER - turns, splat(m_), x);
        const Pair z = angle_ * Pair{(Lanes)((Bits)y ^ ((Bits)turns << 63))}, w = z * z;
        Pair series = TAYLOR[TERMS - 1];
        for (int k = TERMS - 2; k >= 0; --k) series = series * w + TAYLOR[k];
        return z * series;
    }
};

}  // namespace fdsum
