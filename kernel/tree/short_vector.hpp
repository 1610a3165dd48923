// The choice of the vector r of a step. Any r of the lattice that is not 0 mod m gives the right
// sum, so nothing here can change a result. A short one gives a small tree.
#pragma once

#include "arith/lanes.hpp"
#include "tree/basis.hpp"

namespace fdsum {

// Within 4% of the square root of x >= 0: it halves the exponent.
inline Lanes rough_root(Lanes x) { return (Lanes)(((Bits)x >> 1) + Unsigned{0x1ff769e5b00cb024}); }

// The best of the rows, their sums and their differences, nearest to 0 mod m > 1.
// A subtree grows about like the square root of its modulus, which gives the score.
inline Row short_vector(const Basis& basis, Word m) {
    const int d = basis.d;
    std::array<const Word*, MAX_D>
        rows;  // zeros and repeats leave few that are not plainly 0 mod m
    int count = 0;
    for (int k = 0; k < d; ++k) {
        rows[count] = basis.rows[k].data();
        count += std::any_of(rows[count], rows[count] + d,
                             [&](Word x) { return x != 0 && std::abs(x) != m; });
    }

    const Lanes modulus = splat(double(m)), reciprocal = 1 / modulus;
    const auto sign = [](int i, int j) { return (i < j) - (i > j); };
    double least_score = HUGE_VAL;
    int first = 0, second = 0;
    for (int start = 0; start < count; start += WIDTH) {
        std::array<Lanes, MAX_D> others;  // a row to a lane
        for (int x = 0; x < d; ++x) {
            for (int lane = 0; lane < WIDTH; ++lane) {
                others[x][lane] = double(rows[std::min(start + lane, count - 1)][x]);
            }
        }
        for (int i = 0; i < count; ++i) {
            const Lanes ahead = counting() + double(start - i);
            const Lanes signs = ahead > 0 ? splat(1) : ahead < 0 ? splat(-1) : Lanes{};
            Lanes scores{};
            for (int x = 0; x < d; ++x) {
                const Lanes r = mul_add(signs, others[x], splat(double(rows[i][x])));
                scores +=
                    rough_root(magnitude(mul_add(-nearest_product(r, reciprocal), modulus, r)));
            }
            for (int j = start; j < std::min(start + WIDTH, count); ++j) {
                const double score = scores[j - start];
                if (0.5 < score && score < least_score) least_score = score, first = i, second = j;
            }
        }
    }

    Row r;
    for (int spare = 0;; first = second = spare++) {  // some row is not 0, if rounding has misled
        for (int x = 0; x < d; ++x) {
            const Wide entry = rows[first][x] + Wide(sign(first, second)) * rows[second][x];
            r[x] = -m < 2 * entry && 2 * entry <= m ? Word(entry) : centered(entry, m);
        }
        if (std::count(r.begin(), r.begin() + d, 0) < d) return r;
    }
}

}  // namespace fdsum
