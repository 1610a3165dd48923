// A basis of the lattice Z a + m Z^d, reduced by LLL in doubles on integer rows.
//
// The basis only suggests a multiplier, which is checked exactly. So no rounding here, and no row
// that wraps around, can change a result.
#pragma once

#include <cmath>

#include "words.hpp"

namespace fdsum {

class Basis {
    using Reals = std::array<double, MAX_D>;

    static constexpr double DELTA = 0.9;  // Lovasz's constant

    static double dot(const Reals& u, const Reals& v, int d) {
        double sum = 0;
        for (int i = 0; i < d; ++i) sum += u[i] * v[i];
        return sum;
    }

    static Word nearest(double x) { return Word(x + std::copysign(0.5, x)); }

public:
    int d = 0;
    std::array<Row, MAX_D> rows;

    // The triangular basis. Before column i, v generates what is left of Z a, and is 0 up to i.
    void start(Word m, Row v, int dimension) {
        d = dimension;
        for (int i = 0; i < d; ++i) {
            const Bezout euclid = bezout(m, v[i]);
            std::fill_n(rows[i].begin(), i, 0);
            rows[i][i] = euclid.g;
            for (int j = i + 1; j < d; ++j) {
                rows[i][j] = centered(Wide(euclid.t) * v[j], m);
                v[j] = mod(Wide(m / euclid.g) * v[j], m);
            }
        }
    }

    // The basis of child j, which is nearly reduced if the parent's is:
    // v'_i = (v_i r_j - v_j r_i)/m and v'_j = -v_j, once the columns with r_i < 0 are negated.
    // Returns false where an entry is too large to be rounded correctly from doubles.
    bool inherit(const Basis& parent, Word m, const Row& r, int j) {
        d = parent.d;
        const double scale = (r[j] < 0 ? -1 : 1) / double(m);
        for (int k = 0; k < d; ++k) {
            const Row& v = parent.rows[k];
            for (int i = 0; i < d; ++i) {
                const double x = double(v[i]) * double(r[j]) * scale;
                const double y = double(v[j]) * double(r[i]) * scale;
                if (std::abs(x) + std::abs(y) > 0x1p48) return false;
                rows[k][i] = nearest(r[i] < 0 ? y - x : x - y);
            }
            rows[k][j] = r[j] < 0 ? v[j] : Word(-Unsigned(v[j]));
        }
        return true;
    }

    void reduce() {
        std::array<Reals, MAX_D> real, mu;
        Reals norms, projections;  // |b*_j|^2, and <b_k, b*_j>
        const auto refresh = [&](int k) {
            for (int i = 0; i < d; ++i) real[k][i] = double(rows[k][i]);
        };
        for (int k = 0; k < d; ++k) refresh(k);

        // LLL needs O(d^2 log m) rounds. The cap ends a run that rounding has sent in circles.
        for (int k = 0, rounds = 256 * d * d; k < d && rounds > 0; --rounds) {
            for (int j = 0; j < k; ++j) {
                projections[j] = dot(real[k], real[j], d) - dot(mu[j], projections, j);
                mu[k][j] = projections[j] / norms[j];
            }
            double largest = 0;
            for (int j = k - 1; j >= 0; --j) {
                if (std::abs(mu[k][j]) <= 0.51) continue;
                if (!(std::abs(mu[k][j]) <= 0x1p62)) return;
                const Word x = nearest(mu[k][j]);
                for (int i = 0; i < d; ++i) {
                    rows[k][i] = Word(Unsigned(rows[k][i]) - Unsigned(x) * Unsigned(rows[j][i]));
                }
                for (int i = 0; i < j; ++i) mu[k][i] -= double(x) * mu[j][i];
                mu[k][j] -= double(x);
                largest = std::max(largest, std::abs(double(x)));
            }
            if (largest > 0) refresh(k);
            if (largest > 0x1p20) continue;  // mu has lost too many bits: compute it again

            norms[k] = dot(real[k], real[k], d);
            for (int j = 0; j < k; ++j) norms[k] -= mu[k][j] * mu[k][j] * norms[j];
            if (k > 0 && norms[k] < (DELTA - mu[k][k - 1] * mu[k][k - 1]) * norms[k - 1]) {
                std::swap_ranges(rows[k].begin(), rows[k].begin() + d, rows[k - 1].begin());
                std::swap_ranges(real[k].begin(), real[k].begin() + d, real[k - 1].begin());
                --k;
            } else {
                ++k;
            }
        }
    }
};

}  // namespace fdsum
