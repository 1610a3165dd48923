// A finite group of characters of Z^d, as a direct sum of cyclic ones. Any d is allowed.
#pragma once

#include <numeric>
#include <vector>

#include "arith/words.hpp"

namespace fdsum {

// The order of a leaf's group times d is at most this. So sums of its angles are exact in doubles.
constexpr Word MAX_LEAF_ENTRIES = Word{1} << 46;
constexpr Word MAX_LEAF = Word{1} << 40;

class Group {
    std::vector<Word> entries_;  // the generators, one after another
    std::vector<Word> rows_, dual_;

    Word content(Word m, const Word* row) const {
        for (int j = 0; j < d && m > 1; ++j) m = gcd(m, row[j]);
        return m;
    }

    // Writes an element of the largest order among the rows mod m, and returns its gcd with m.
    // Each prime of m rules out at most one class of multiples, so the search is short.
    Word longest(Word m, Word* a) {
        Word common = m;
        for (std::size_t first = 0; first < rows_.size() && common > 1; first += d) {
            Word* row = &rows_[first];
            for (int j = 0; j < d; ++j) row[j] = mod(row[j], m);
            const Word wanted = content(common, row);
            if (wanted == common) continue;
            while (common < m && content(m, row) != wanted) {
                for (int j = 0; j < d; ++j) row[j] += a[j] - (row[j] + a[j] >= m ? m : 0);
            }
            std::copy_n(row, d, a);
            common = wanted;
        }
        return common;
    }

    // Finds u with u.a = 1 (mod m).
    void find_dual(const Word* a, Word m) {
        dual_.assign(d, 0);
        Word g = m;
        for (int j = 0; j < d && g > 1; ++j) {
            const Bezout euclid = bezout(g, a[j]);
            for (int i = 0; i < j; ++i) dual_[i] = mod(Wide(dual_[i]) * euclid.s, m);
            dual_[j] = euclid.t;
            g = euclid.g;
        }
    }

    // An element of the largest order spans a summand, and its dual vector cuts out a complement.
    void split(Word m, Word most) {
        order = 1;
        orders.clear();
        while (order < most) {
            entries_.resize((orders.size() + 1) * d);
            Word* a = &entries_[orders.size() * d];
            const Word common = longest(m, a), n = m / common;
            if (n == 1) break;
            for (int j = 0; j < d && common > 1; ++j) a[j] /= common;
            orders.push_back(n);
            order *= n;
            if (order == most) break;
            find_dual(a, n);
            for (Word& x : rows_) x = mod(x, m) / common;
            for (std::size_t first = 0; first < rows_.size(); first += d) {
                Word* row = &rows_[first];
                const Word k = dot(row, dual_.data(), n);
                for (int j = 0; j < d; ++j) row[j] = mod(row[j] - Wide(k) * a[j], n);
            }
            m = n;
        }
        find_zeros();
    }

    void find_zeros() {
        zeros.clear();
        for (int j = 0; j < d; ++j) {
            if (is_zero(j)) zeros.push_back(j);
        }
    }

public:
    int d;
    Word order;
    std::vector<Word> orders;  // of the summands. Each divides the one before
    std::vector<int> zeros;    // the j at which every character is 1

    int rank() const { return int(orders.size()); }
    Word exponent() const { return orders[0]; }

    // Summand k holds the characters x -> exp(2 pi i t a.x/orders[k]), with a in [0, orders[k]).
    const Word* generator(int k) const { return &entries_[k * d]; }

    bool is_zero(int j) const {
        for (int k = 0; k < rank(); ++k) {
            if (generator(k)[j] != 0) return false;
        }
        return true;
    }

    // a.x mod m, for entries of at most MAX_LEAF.
    Word dot(const Word* a, const Word* x, Word m) const {
        Wide sum = 0;
        for (int j = 0; j < d; ++j) sum += Wide(a[j]) * x[j];
        return mod(sum, m);
    }

    // The number of x's class in Z^d, modulo the lattice on which every character is 1.
    Word class_of(const Word* x) const {
        Word y = 0;
        for (int k = rank(); k-- > 0;) y = y * orders[k] + dot(generator(k), x, orders[k]);
        return y;
    }

    // Becomes the trivial group.
    void start(int dimension) {
        d = dimension;
        order = 1;
        orders.clear();
        entries_.clear();
        zeros.resize(d);
        std::iota(zeros.begin(), zeros.end(), 0);
    }

    // Gains a summand of order n, which a mod n generates.
    void append(Word n, const Word* a) {
        orders.push_back(n);
        order *= n;
        for (int j = 0; j < d; ++j) entries_.push_back(mod(a[j], n));
        find_zeros();
    }

    // Becomes the group of the rows row(0)..row(count - 1) mod m. Its order is at most `most`.
    template <typename RowAt>
    void generate(int dimension, int count, RowAt row, Word m, Word most) {
        d = dimension;
        rows_.resize(std::size_t(count) * d);
        for (int k = 0; k < count; ++k) std::copy_n(row(k), d, &rows_[k * d]);
        split(m, most);
    }

    // Becomes the subgroup of the characters of `whole` whose n-th power is 1.
    void become_torsion(const Group& whole, Word n) {
        start(whole.d);
        for (int k = 0; k < whole.rank() && (n = gcd(n, whole.orders[k])) > 1; ++k) {
            append(n, whole.generator(k));
        }
    }

    // Becomes the subgroup of the characters of `whole` that are 1 at j.
    void become_kernel(const Group& whole, int j) {
        if (whole.rank() == 1) return become_torsion(whole, whole.generator(0)[j]);
        const Word m = whole.exponent();
        d = whole.d;
        rows_.resize(std::size_t(whole.rank()) * d);
        Word* first = rows_.data();
        for (int k = 0; k < whole.rank(); ++k) {  // Euclid leaves column j to the first row
            Word* row = first + k * d;
            for (int i = 0; i < d; ++i) row[i] = whole.generator(k)[i] * (m / whole.orders[k]);
            if (k == 0 || row[j] == 0) continue;
            const auto [g, s, t] = bezout(first[j], row[j]);
            const Word p = first[j] / g, q = row[j] / g;
            for (int i = 0; i < d; ++i) {
                const Wide combined = Wide(s) * first[i] + Wide(t) * row[i];
                row[i] = mod(Wide(p) * row[i] - Wide(q) * first[i], m);
                first[i] = mod(combined, m);
            }
        }
        const Word image = m / gcd(m, first[j]);
        for (int i = 0; i < d; ++i) first[i] = mod(Wide(first[i]) * image, m);
        split(m, whole.order / image);
    }

    // The cosets of the first summand are numbered from 0. Writes an element of one of them, in
    // units of 1/exponent.
    void coset(Word number, Word* h) const {
        const Word m = exponent();
        std::fill_n(h, d, 0);
        for (int k = 1; number > 0; number /= orders[k++]) {
            const Word multiple = number % orders[k] * (m / orders[k]);
            for (int j = 0; j < d; ++j) h[j] = mod(h[j] + Wide(multiple) * generator(k)[j], m);
        }
    }
};

}  // namespace fdsum
