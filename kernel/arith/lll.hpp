// Lattice reduction in doubles, on exact rows of any kind.
//
// Every change is an exact operation on the rows, so they stay a basis whatever the rounding does.
// Each row has an exponent of its own, since a skewed lattice outgrows the range of a double.
#pragma once

#include "arith/integer.hpp"

namespace fdsum {

// The Gram-Schmidt data of the rows b_k = 2^exponents[k] real[k], in the scale of real[k].
template <int MOST>
struct GramSchmidt {
    using Reals = std::array<double, MOST>;

    int d;
    std::array<Reals, MOST> real, mu;
    std::array<Word, MOST> exponents;
    Reals lengths, norms;  // the squares of |b_k| and of |b*_k|

    static double dot(const Reals& u, const Reals& v, int d) {
        double sum = 0;
        for (int i = 0; i < d; ++i) sum += u[i] * v[i];
        return sum;
    }

    template <typename Rows>
    void read(const Rows& rows, int k) {
        exponents[k] = rows.approximate(k, real[k].data());
        lengths[k] = dot(real[k], real[k], d);
    }

    void project(int k) {
        Reals projections;
        for (int j = 0; j < k; ++j) {
            projections[j] = dot(real[k], real[j], d) - dot(mu[j], projections, j);
            mu[k][j] = projections[j] / norms[j];
        }
    }

    void find_norm(int k) {
        norms[k] = lengths[k];
        for (int j = 0; j < k; ++j) norms[k] -= mu[k][j] * mu[k][j] * norms[j];
    }
};

// `rows` has d, approximate(k, out) -> exponent, subtract(k, j, multiple) -> whether it could, and
// swap(k) for the rows k - 1 and k. The cap on rounds ends a run that rounding has sent in circles.
template <typename Rows>
void lll(Rows& rows, Word rounds) {
    constexpr double DELTA = 0.9;  // Lovasz's constant
    GramSchmidt<Rows::MOST> gs;
    const int d = gs.d = rows.d;
    const auto gap = [&](int k, int j) {
        return Rows::HAS_EXPONENTS ? gs.exponents[k] - gs.exponents[j] : 0;
    };
    for (int k = 0; k < d; ++k) gs.read(rows, k);

    for (int k = 0; k < d && rounds > 0; --rounds) {
        gs.project(k);
        auto& mu = gs.mu[k];
        bool changed = false;
        for (int j = k - 1; j >= 0; --j) {
            if (std::abs(scaled(mu[j], gap(k, j))) <= 0.51) continue;
            // A far longer row is left once it is nearly orthogonal, since mu is then mostly noise.
            if (mu[j] * mu[j] * gs.norms[j] < 0x1p-40 * gs.lengths[k]) continue;
            if (!(std::abs(mu[j]) < 0x1p400)) return;
            const Multiple x = Multiple::nearest(mu[j], gap(k, j));
            if (!rows.subtract(k, j, x)) return;
            const double taken = scaled(double(x.x), x.shift - gap(k, j));
            for (int i = 0; i < j; ++i) mu[i] -= taken * gs.mu[j][i];
            mu[j] -= taken;
            changed = true;
        }
        if (changed) {
            const double length = gs.lengths[k];
            const Word exponent = gs.exponents[k];
            gs.read(rows, k);
            const Word lost = Rows::HAS_EXPONENTS ? exponent - gs.exponents[k] : 0;
            if (scaled(length, 2 * lost) > 0x1p30 * gs.lengths[k])
                continue;  // mu has lost its bits
            for (int j = 0; j < k; ++j) mu[j] = scaled(mu[j], lost);
        }

        gs.find_norm(k);
        if (k > 0 && scaled(gs.norms[k] + mu[k - 1] * mu[k - 1] * gs.norms[k - 1],
                            2 * gap(k, k - 1)) < DELTA * gs.norms[k - 1]) {
            rows.swap(k);
            std::swap_ranges(gs.real[k].begin(), gs.real[k].begin() + d, gs.real[k - 1].begin());
            std::swap(gs.exponents[k], gs.exponents[k - 1]);
            std::swap(gs.lengths[k], gs.lengths[k - 1]);
            --k;
        } else {
            ++k;
        }
    }
}

}  // namespace fdsum
