// Sums over the m-th roots of unity at which no factor vanishes:
//
//     N = D sum_k xi^(kn) / prod_j (1 - xi^(k a_j))
//       = D sum_k cos(pi k (2n - sum a_j)/m + pi d/2) / prod_j 2 sin(pi k a_j/m).
//
// N is an integer for D = prod over primes p | m of p^floor(d/(p-1)). It is summed in doubles and
// rounded, but only where the error is proved to be under 1/2. Cost: m (d + 1)/2 sines.
#pragma once

#include <vector>

#include "lanes.hpp"

namespace fdsum {

// With m <= 2^20 and d <= 32, every angle's numerator is exact and no product underflows.
constexpr Word MAX_STOP = Word{1} << 20;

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

// D, which is exact if it is below 2^53.
inline double denominator_bound(Word m, int d) {
    double bound = 1;
    for (const unsigned p : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31}) {
        if (p > unsigned(d) + 1) break;
        if (unsigned(m) % p != 0) continue;
        for (unsigned e = p - 1; e <= unsigned(d); e += p - 1) bound *= p;
    }
    return bound;
}

// The product of the sines, for k = 1..m/2. Root m - k gives the same term as root k.
struct Sines {
    Word m, shift;  // shift = sum a_j
    int d;
    Row a;
    std::vector<Lanes> products;

    void start(Word modulus) {
        m = modulus, shift = 0, d = 0;
        products.assign((m / 2 + WIDTH - 1) / WIDTH, splat(1));
        const Lanes twice_k = 2 * (counting() + double((products.size() - 1) * WIDTH));
        // Root m/2 has no partner, so it counts half. A zero product drops the lanes beyond it.
        products.back() = twice_k < double(m)    ? splat(1)
                          : twice_k == double(m) ? splat(2)
                                                 : Lanes{};
    }

    void multiply(Word factor) {
        const Sine sine(m);
        Lanes x = counting() * double(factor);
        for (Lanes& product : products) {
            product *= sine(x);
            x += double(factor * WIDTH);
        }
        shift += factor, a[d++] = factor;
    }
};

class RootSum {
    static constexpr std::size_t BLOCK =
        64;  // summing by blocks keeps the chain of roundings short

    Word m_, shift_;
    int d_;
    double scale_;
    std::vector<Lanes> weights_;

public:
    // Whether N = D (the sum) can be rounded safely, for every n. If so, |N| < 2^47.
    bool prepare(const Sines& sines, double D) {
        m_ = sines.m, shift_ = sines.shift, d_ = sines.d;
        scale_ = 2 * D / double(Word{1} << d_);
        weights_.resize(sines.products.size());
        Lanes mass{};
        for (std::size_t i = 0; i < weights_.size(); ++i) {
            const Lanes product = sines.products[i];
            weights_[i] = (product == 0 ? Lanes{} : splat(1)) / (product == 0 ? splat(1) : product);
            mass += magnitude(weights_[i]);
        }
        // A term has d + 1 sines and as many products, and a division. It then passes through at
        // most `additions` additions and one scaling. The 0.49 covers errors of second order.
        const std::size_t additions =
            std::min(weights_.size(), BLOCK) + weights_.size() / BLOCK + WIDTH;
        const double roundings = 14 * (d_ + 1) + 2 + double(additions);
        return sum_of(mass) * scale_ * roundings * 0x1p-53 < 0.49;
    }

    double operator()(Word n) const {
        const Sine sine(2 * m_);  // cos(x + pi d/2) = sin(x + pi (d + 1)/2)
        const double h = double(2 * (2 * n - shift_));
        Lanes x = counting() * h + double((d_ + 1) * m_), sum{};
        for (std::size_t first = 0; first < weights_.size(); first += BLOCK) {
            const std::size_t end = std::min(first + BLOCK, weights_.size());
            Lanes block{};
            for (std::size_t i = first; i < end; ++i, x += h * WIDTH) {
                block = mul_add(weights_[i], sine(x), block);
            }
            sum += block;
        }
        return (sum_of(sum) * scale_ + ROUNDER) - ROUNDER;
    }
};

}  // namespace fdsum
