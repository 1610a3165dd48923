// The characters of a group as angles, one character to a lane.
//
// A character of a group of exponent m has chi(e_j) = exp(2 pi i theta_j/m) for each of the e
// columns that are not zeros, and chi(x) = exp(2 pi i phi/m) at a point x. With s_j the sine of
// pi theta_j/m, its term is
//
//     W = chi(-x) / prod_j (1 - chi(e_j)) = exp(i pi psi/2m) / prod_j 2 s_j,
//     psi = e m - 2 sum_j theta_j - 4 phi.
//
// This holds for any integers that stand for the angles.
//
// Every character is h + k a, where a generates the first summand and h stands for a coset of it.
// Opposite characters have conjugate terms, so k runs only over 0..m/2. Character k of coset i has
// the number i (m/2 + 1) + k, as in `fdsum.engine.flats`.
#pragma once

#include "arith/field.hpp"
#include "leaf/group.hpp"

namespace fdsum {

// The characters first..end-1 of one coset. h has the e angles, and then one for each point.
struct Range {
    const double* h;
    Word first, end;
};

class Characters {
    static constexpr Word SMALL = Word{1} << 24;  // up to this m, k a is exact in a double

    const Group* group_;
    const Word* points_;
    Field modulus_;
    std::vector<double> a_, h_, origin_;
    std::vector<Word> element_;

    void write_angles(const Word* element, double* angles) const {
        for (int j = 0; j < e; ++j) angles[j] = double(element[columns[j]]);
        for (std::size_t i = 0; i < count; ++i) {
            angles[e + i] = double(group_->dot(element, points_ + i * group_->d, m));
        }
    }

public:
    int e;
    std::size_t count;  // of the points
    Word m, order;
    std::vector<int> columns;  // the j that are not zeros

    // For a group that is not trivial, and `values` points of d entries each.
    void start(const Group& group, const Word* points, std::size_t values) {
        group_ = &group;
        points_ = points;
        count = values;
        m = group.exponent();
        order = group.order;
        modulus_ = {splat(double(m)), splat(1 / double(m))};
        columns.clear();
        for (int j = 0; j < group.d; ++j) {
            if (!group.is_zero(j)) columns.push_back(j);
        }
        e = int(columns.size());
        a_.resize(e + count);
        origin_.resize(e + count);
        write_angles(group.generator(0), a_.data());
    }

    Word size() const { return order / m * (m / 2 + 1); }

    // The h of the first summand itself.
    const double* origin() const { return origin_.data(); }

    // Angle j of h + k a, for 0 <= k <= max(4 m, 64). It has |angle + nudge| <= m/2.
    Lanes angle(const double* h, Lanes k, std::size_t j, double nudge = 0) const {
        const Lanes a = splat(a_[j]);
        const Lanes x = m <= SMALL ? mul_add(k, a, splat(h[j])) : modulus_.mul(k, a) + h[j];
        return mul_add(-nearest_product(x + nudge, modulus_.reciprocal), modulus_.p, x);
    }

    // Whether a factor vanishes at h + k a.
    bool has_pole(const double* h, Word k) const {
        for (int j = 0; j < e; ++j) {
            if (angle(h, splat(double(k)), j)[0] == 0) return true;
        }
        return false;
    }

    // How many characters each k of a range stands for: itself and its opposite, unless that has
    // the same k. Beyond the range it is 0.
    Lanes multiplicity(const Range& range, Lanes k) const {
        return k >= double(range.end)         ? Lanes{}
               : k == 0 || 2 * k == double(m) ? splat(1)
                                              : splat(2);
    }

    // Cuts the numbers first..end-1 into ranges of at most `longest`. Stops if `visit` returns
    // false.
    template <typename Visit>
    bool for_each_range(Word first, Word end, Word longest, Visit visit) {
        const Word length = m / 2 + 1;
        while (first < end) {
            const Word coset = first < length ? 0 : first / length, k = first - coset * length;
            const Word size = std::min({end - first, length - k, longest});
            if (coset > 0) {
                element_.resize(group_->d);
                h_.resize(e + count);
                group_->coset(coset, element_.data());
                write_angles(element_.data(), h_.data());
            }
            if (!visit(Range{coset > 0 ? h_.data() : origin(), k, k + size})) return false;
            first += size;
        }
        return true;
    }
};

// A long range is laid out as a table, in which each character is the sum of a row's and a
// column's. A block of columns stays in the cache while the rows pass.
struct Layout {
    static constexpr int BLOCK = 4;  // vectors of columns
    static constexpr Word SPAN = BLOCK * WIDTH, ROWS = 128;
    static constexpr Word MOST_COLUMNS = 2048, MOST_ENTRIES = 1 << 18;

    Word columns;

    // For `size` characters in all, and this many entries for each column.
    static Layout of(const Characters& characters, Word size, std::size_t entries) {
        const double side = std::min({std::sqrt(double(size)), double(characters.m / 2),
                                      double(MOST_COLUMNS), double(MOST_ENTRIES / entries)});
        return {std::max(Word(side / SPAN + 0.5), Word{1}) * SPAN};
    }

    Word longest_range() const { return ROWS * columns; }
    Word rows(const Range& range) const {
        return (range.end - range.first + columns - 1) / columns;
    }
    Word blocks(const Range& range) const {
        return (std::min(range.end - range.first, columns) + SPAN - 1) / SPAN;
    }

    // The k of vector v of the columns, and that of the rows. Spare rows repeat the last k.
    static Lanes column(Word v) { return counting() + double(v * WIDTH); }
    Lanes row(const Range& range, Word v) const {
        return least(column(v) * double(columns) + double(range.first),
                     splat(double(range.end - 1)));
    }
};

}  // namespace fdsum
