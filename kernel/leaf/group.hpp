// A group of characters of Z^d, as a direct sum of cyclic ones, for orders up to MAX_STOP.
#pragma once

#include <vector>

#include "arith/words.hpp"

namespace fdsum {

// With orders up to 2^20 and d <= 32, every angle's numerator is exact, and no product of sines or
// tangents leaves the range of a double.
constexpr Word MAX_STOP = Word{1} << 20;
constexpr int MAX_D_IN_DOUBLES = 32;

using Columns = std::uint64_t;  // a set of j, as bits

// The characters x -> exp(2 pi i k a.x/m), for k = 0..m-1. They are distinct, and a is in [0, m).
struct Cyclic {
    Word m;
    Row a;
};

class Group {
    // An element of the largest order in the group that these rows generate mod m, and its content.
    // Each prime of m rules out at most one class of x, so the search is short.
    Word longest(Row* rows, int count, Word m, Row& a) const {
        Word common = m;
        for (int i = 0; i < count && common > 1; ++i) {
            Row& row = rows[i];
            for (int j = 0; j < d; ++j) row[j] = mod(row[j], m);
            const Word wanted = content(common, row, d);
            if (wanted == common) continue;
            Row trial;
            std::copy_n(row.begin(), d, trial.begin());
            while (common < m && content(m, trial, d) != wanted) {
                for (int j = 0; j < d; ++j) trial[j] += a[j] - (trial[j] + a[j] >= m ? m : 0);
            }
            std::copy_n(trial.begin(), d, a.begin());
            common = wanted;
        }
        return common;
    }

    // A vector u with u.a = 1 (mod m).
    Row dual_vector(const Cyclic& factor) const {
        Row u{};
        Word g = factor.m;
        for (int j = 0; j < d && g > 1; ++j) {
            const Bezout euclid = bezout(g, factor.a[j]);
            for (int i = 0; i < j; ++i) u[i] = mod(u[i] * euclid.s, factor.m);
            u[j] = euclid.t, g = euclid.g;
        }
        return u;
    }

    void find_zeros() {
        zeros = ~Columns{} >> (64 - d);
        for (const Cyclic& factor : factors) {
            for (int j = 0; j < d; ++j) zeros &= ~(Columns{factor.a[j] != 0} << j);
        }
    }

public:
    int d;
    Word order;
    Columns zeros;                // the j at which every character is 1
    std::vector<Cyclic> factors;  // each order divides the one before

    Word exponent() const { return factors[0].m; }
    int zero_count() const { return __builtin_popcountll(zeros); }
    bool is_zero(int j) const { return zeros >> j & 1; }

    // Becomes the group of some rows mod m, whose order is at most `most`. The rows are used up.
    // An element of the largest order spans a summand, and u cuts out a complement.
    void generate(int dimension, Row* rows, int count, Word m, Word most) {
        d = dimension, order = 1;
        factors.clear();
        for (Cyclic factor; order < most;) {
            const Word common = longest(rows, count, m, factor.a);
            if (common == m) break;
            for (int j = 0; j < d && common > 1; ++j) factor.a[j] /= common;
            order *= factor.m = m / common;
            factors.push_back(factor);
            if (order == most) break;
            const Row u = dual_vector(factor);
            for (int i = 0; i < count; ++i) {
                Word k = 0;
                for (int j = 0; j < d; ++j) k += (rows[i][j] = mod(rows[i][j], m) / common) * u[j];
                k = mod(k, factor.m);
                for (int j = 0; j < d; ++j) rows[i][j] -= k * factor.a[j];
            }
            m = factor.m;
        }
        find_zeros();
    }

    // Becomes the subgroup of `whole` whose characters are 1 at j. Returns false if it is trivial.
    bool become_kernel(const Group& whole, int j) {
        const Word m = whole.exponent();
        const int rank = int(whole.factors.size());
        d = whole.d;
        if (rank == 1) {
            if ((order = gcd(m, whole.factors[0].a[j])) == 1) return false;
            factors.resize(1);
            factors[0].m = order;
            for (int i = 0; i < d; ++i) factors[0].a[i] = mod(whole.factors[0].a[i], order);
            find_zeros();
            return true;
        }
        std::array<Row, MAX_D> rows;
        for (int k = 0; k < rank; ++k) {  // Euclid's algorithm leaves column j to the first row
            const Cyclic& factor = whole.factors[k];
            for (int i = 0; i < d; ++i) rows[k][i] = factor.a[i] * (m / factor.m);
            if (k == 0 || rows[k][j] == 0) continue;
            const auto [g, s, t] = bezout(rows[0][j], rows[k][j]);
            const Word p = rows[0][j] / g, q = rows[k][j] / g;
            for (int i = 0; i < d; ++i) {
                const Word combined = s * rows[0][i] + t * rows[k][i];
                rows[k][i] = mod(p * rows[k][i] - q * rows[0][i], m);
                rows[0][i] = mod(combined, m);
            }
        }
        const Word image = m / gcd(m, rows[0][j]);
        for (int i = 0; i < d; ++i) rows[0][i] *= image;
        generate(d, rows.data(), rank, m, whole.order / image);
        return order > 1;
    }

    // Calls visit(h) for each element h of the sum of all factors but the first. Its entries are in
    // units of 1/exponent, and below 2^40.
    template <typename Visit>
    void for_each_coset(Visit visit) const {
        const Word m = exponent();
        for (Word index = 0; index * m < order; ++index) {
            Row h;
            std::fill_n(h.begin(), d, 0);
            Word digits = index;
            for (std::size_t k = 1; k < factors.size(); digits /= factors[k++].m) {
                const Word multiple = digits % factors[k].m * (m / factors[k].m);
                for (int j = 0; j < d; ++j) h[j] += multiple * factors[k].a[j];
            }
            visit(h);
        }
    }
};

}  // namespace fdsum
