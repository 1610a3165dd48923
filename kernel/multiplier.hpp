// The choice of a unit k mod m that makes every r_j = k a_j mod m small.
// Any unit gives the right sum. A good one gives a small tree.
#pragma once

#include "lanes.hpp"
#include "lattice.hpp"

namespace fdsum {

// The unit with the least sum of |r_j|, by trying them all. Cost: m d / 2 products.
inline Word multiplier_by_search(Word m, const Row& a, int d) {
    const Lanes modulus = splat(double(m)), reciprocal = 1 / modulus;
    Word best = 1;
    double least = HUGE_VAL;
    for (Word first = 0; 2 * first < m && m > 2; first += WIDTH) {
        const Lanes k = counting() + double(first);
        Lanes size{};
        for (int j = 0; j < d; ++j) {
            const Lanes x = k * double(a[j]);
            size += magnitude(mul_add(-nearest_product(x, reciprocal), modulus, x));
        }
        for (int i = 0; i < WIDTH; ++i) {
            if (size[i] < least && gcd(first + i + 1, m) == 1)
                least = size[i], best = first + i + 1;
        }
    }
    return best;
}

// The k with row = k a (mod m), for each row. It is u.row, where u.a = 1 (mod m).
inline Row row_multipliers(Word m, const Row& a, const Basis& basis) {
    Row k{};
    Word g = m;
    for (int j = 0; j < basis.d && g > 1; ++j) {
        const Bezout euclid = bezout(g, a[j]);
        if (euclid.g == g) continue;
        g = euclid.g;
        for (int i = 0; i < basis.d; ++i) {
            k[i] = mod(Wide(euclid.s) * k[i] + Wide(euclid.t) * basis.rows[i][j], m);
        }
    }
    return k;
}

// A unit among the small combinations of all rows. Each round finds an x with
// gcd(x k + k_i, m) = gcd(k, k_i, m): a prime of m rules out at most one class of x.
inline Word combined_unit(Word m, const Row& ks, int d) {
    Word k = 0;
    for (int i = 0; i < d && gcd(k, m) != 1; ++i) {
        const Word g = gcd(gcd(k, ks[i]), m);
        if (g == gcd(k, m)) continue;
        Word x = 0;
        while (gcd(mod(Wide(x) * k + ks[i], m), m) != g) x = x > 0 ? -x : 1 - x;
        k = mod(Wide(x) * k + ks[i], m);
    }
    return gcd(k, m) == 1 ? k : 1;
}

// The best unit among the reduced rows, their sums and their differences.
// A subtree grows about like the square root of its modulus, which gives the score.
inline Word multiplier_from_basis(Word m, const Row& a, const Basis& basis) {
    const int d = basis.d;
    const Row ks = row_multipliers(m, a, basis);
    std::array<float, MAX_D * MAX_D> scores;
    std::array<Word, MAX_D * MAX_D> candidates;
    for (int i = 0; i < d; ++i) {
        for (int j = 0; j < d; ++j) {
            const int sign = (i < j) - (i > j);
            float score = 0;
            for (int x = 0; x < d; ++x) {
                score +=
                    std::sqrt(std::abs(float(basis.rows[i][x]) + sign * float(basis.rows[j][x])));
            }
            scores[i * d + j] = score;
            candidates[i * d + j] = std::abs(ks[i] + sign * ks[j]);
        }
    }
    for (int tries = 0; tries < d * d; ++tries) {
        const auto best = std::min_element(scores.begin(), scores.begin() + d * d);
        const Word k = candidates[best - scores.begin()];
        if (gcd(k, m) == 1) return k < m ? k : k - m;
        *best = HUGE_VALF;
    }
    return combined_unit(m, ks, d);
}

}  // namespace fdsum
