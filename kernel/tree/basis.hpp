// A basis of a node's lattice of characters: the r in Z^d with r.x constant mod m on its points.
// That lattice holds m Z^d, with index m. Every entry fits a Word, and so does its negative.
#pragma once

#include <vector>

#include "arith/lll.hpp"

namespace fdsum {

struct Basis {
    static constexpr int MOST = MAX_D;
    static constexpr bool HAS_EXPONENTS = false;

    int d = 0;
    std::array<Row, MAX_D> rows;

    // The triangular basis of m Z^d and some rows in [0, m). Returns whether its index is m.
    bool start(Word m, std::vector<std::vector<Word>> generators) {
        Word missing = m;
        for (int i = 0; i < d; ++i) {
            Row& pivot = rows[i];
            std::fill_n(pivot.begin(), d, 0);
            pivot[i] = m;
            for (std::vector<Word>& v :
                 generators) {  // each is 0 before column i, and will be 0 in it
                if (v[i] == 0) continue;
                const auto [g, s, t] = bezout(pivot[i], v[i]);
                const Word p = pivot[i] / g, q = v[i] / g;
                for (int j = i + 1; j < d; ++j) {
                    const Wide combined = Wide(s) * pivot[j] + Wide(t) * v[j];
                    v[j] = mod(Wide(p) * v[j] - Wide(q) * pivot[j], m);
                    pivot[j] = centered(combined, m);
                }
                pivot[i] = g;
            }
            if (missing % (m / pivot[i]) != 0) return false;
            missing /= m / pivot[i];
        }
        return missing == 1;
    }

    // The basis of child j, for 0 <= r <= m/2. It is nearly reduced if the parent's is, and no
    // entry is larger than the parent's largest.
    void inherit(const Basis& parent, const ExactDivisor& m, const Row& r, int j) {
        for (int k = 0; k < d; ++k) {
            const Row& v = parent.rows[k];
            for (int i = 0; i < d; ++i)
                rows[k][i] = m.quotient(Wide(v[i]) * r[j] - Wide(v[j]) * r[i]);
            rows[k][j] = -v[j];
        }
    }

    // LLL needs O(d^2 log m) rounds.
    void reduce() { lll(*this, 256 * d * d); }

    Word approximate(int k, double* out) const {
        for (int i = 0; i < d; ++i) out[i] = double(rows[k][i]);
        return 0;
    }

    bool subtract(int k, int j, Multiple multiple) {
        if (multiple.shift > 0) return false;
        for (int i = 0; i < d; ++i) {
            const Wide entry = rows[k][i] - Wide(multiple.x) * rows[j][i];
            if (!fits(entry)) {
                while (i-- > 0) rows[k][i] = Word(rows[k][i] + Wide(multiple.x) * rows[j][i]);
                return false;
            }
            rows[k][i] = Word(entry);
        }
        return true;
    }

    void swap(int k) {
        std::swap_ranges(rows[k].begin(), rows[k].begin() + d, rows[k - 1].begin());
    }
};

}  // namespace fdsum
