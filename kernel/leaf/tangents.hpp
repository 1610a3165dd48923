// The terms W of characters.hpp over a large group, with no sine in the inner loop.
//
// In a table, each character is the sum of a row's and a column's. Then
//
//     sin(A + B) = cos A cos B (tan A + tan B),
//
// and the cosines of all factors belong to the row or to the column. So a factor costs one addition
// and one product. A is moved up by pi/4m and B down by as much, so no cosine is 0. Where the sine
// is 0 the two tangents are exact opposites, since `Tangent` is odd.
//
// Only the terms whose computed size is at most some tau are added here. The others are listed, and
// so may be the characters at which a factor vanishes.
//
// The error. A tangent is off by 14 u, and |sin A cos B| + |cos A sin B| <= 1. So a sine s is off
// by 14 u/|s| of itself. Its two cosines, its addition and its products add 35 u, with its share of
// the square roots. The rest of those, the inversion, the phase and the weight add 50 u to a term,
// and each addition u. As 1/sin x <= 1/x + 0.37 up to pi/2, the mean of 1/|s| over a group of
// exponent m is below L = 0.6 + 0.45 log2 m. So over the whole group, the sum is off by at most
//
//     order tau u (e (14 L + 35) + 50 + additions),
//
// to first order. Since |s| >= 2/m and e m <= 2^46, no term is off by 6% of itself, and a further
// factor 1.1 covers the higher orders.
//
// The range. Let C be the product of a column's cosines, and R that of a row's. One below 2^-450 is
// set to 0, which lists all its characters. A product starts from C and takes factors of at most
// 1/(cos A cos B), so it stays below 2^450. If it ever falls below 2^-1022, it ends below
// 2^(-1022 + 450 + e). That is far under 1/tau, so it is listed.
#pragma once

#include "leaf/sines.hpp"

namespace fdsum {

class TangentSum {
    static constexpr int BLOCK = Layout::BLOCK;
    static constexpr double LARGEST_TAU = 0x1p200;

    static constexpr Word PANEL = 4;  // blocks whose terms are kept while the points pass

    static void grow(std::vector<Lanes>& values, std::size_t size) {
        if (values.size() < size) values.resize(size);
    }

    // The rows or the columns. Vector v has the characters h + k[v] a.
    struct Side {
        std::vector<Lanes> k, psi;    // psi lacks the point's share
        std::vector<Lanes> tangents;  // e for each vector
        std::vector<Lanes> cosines;   // their product

        template <typename K>
        void fill(const Characters& characters, const double* h, std::size_t size, K k_at,
                  double nudge, int quarters) {
            const int e = characters.e;
            const Tangent tangent(characters.m);
            for (std::vector<Lanes>* values : {&k, &psi, &cosines}) grow(*values, size);
            grow(tangents, size * e);
            for (std::size_t v = 0; v < size; ++v) {
                const Lanes ks = k[v] = k_at(v);
                Lanes sum{};
                for (int j = 0; j < e; ++j) {
                    const Lanes theta = characters.angle(h, ks, j, nudge);
                    tangents[v * e + j] = tangent(mul_add(theta, splat(4), splat(4 * nudge)));
                    sum += theta;
                }
                psi[v] = double(quarters * characters.m) - 2 * sum;
            }
            for (std::size_t v = 0; v < size; ++v) cosines[v] = cosine(&tangents[v * e], e);
        }

        // Writes the phases at point i of `size` vectors, from `first` on. The two loops are short,
        // so that the processor overlaps many of their long chains.
        void phases(const Characters& characters, const double* h, Word first, Word size,
                    std::size_t i, Lanes* real, Lanes* imaginary) const {
            const Sine sine(2 * characters.m);
            const Lanes quarter = splat(double(characters.m));
            for (Word v = 0; v < size; ++v) {
                real[v] = psi[first + v] - 4 * characters.angle(h, k[first + v], characters.e + i);
            }
            for (Word v = 0; v < size; ++v) {
                imaginary[v] = sine(real[v]);
                real[v] = sine(real[v] + quarter);
            }
        }

        // Every angle is within pi/2 of 0, so cos = (1 + tan^2)^(-1/2). An overflow gives 0.
        static Lanes cosine(Lanes* tangents, int e) {
            Lanes product = splat(1), squares = splat(1);
            for (int j = 0; j < e; ++j) {
                squares *= mul_add(tangents[j], tangents[j], splat(1));
                if (j % 16 < 15 && j < e - 1) continue;
                product /= square_root(std::exchange(squares, splat(1)));
            }
            for_each_bit(lanes_below(product, splat(0x1p-450)), [&](int lane) {
                product[lane] = 0;
                for (int j = 0; j < e; ++j) tangents[j][lane] = 0;
            });
            return product;
        }
    };

    const Characters* characters_;
    Layout layout_;
    double weight_, limit_;
    double pole_;  // a product below this is proved to have a factor 0
    Side rows_, columns_;
    std::vector<Lanes> terms_;  // of one panel: block by block, and row by row

    // Writes prod_j 2 s_j for one block. Two rows share each load of a column.
    void multiply(Word block, Word rows, Lanes* terms) const {
        const int e = characters_->e;
        const double power = scaled(1, e);
        const Lanes* columns = &columns_.tangents[block * BLOCK * e];
        for (std::size_t i = 0; i < std::size_t(rows); i += 2) {
            const Lanes* row = &rows_.tangents[i / WIDTH * e];
            const std::size_t lane = i % WIDTH;
            Lanes p[BLOCK], q[BLOCK];
#pragma GCC unroll 4
            for (int b = 0; b < BLOCK; ++b) p[b] = q[b] = columns_.cosines[block * BLOCK + b];
            for (int j = 0; j < e; ++j) {
                const Lanes first = splat(row[j][lane]), second = splat(row[j][lane + 1]);
#pragma GCC unroll 4
                for (int b = 0; b < BLOCK; ++b) {
                    const Lanes column = columns[b * e + j];
                    p[b] *= column + first;
                    q[b] *= column + second;
                }
            }
            const Lanes cosines = rows_.cosines[i / WIDTH] * power;
#pragma GCC unroll 4
            for (int b = 0; b < BLOCK; ++b) {
                terms[i * BLOCK + b] = p[b] * cosines[lane];
                terms[(i + 1) * BLOCK + b] = q[b] * cosines[lane + 1];
            }
        }
    }

    // Four vectors share a division.
    static void invert(Lanes* p) {
        const Lanes p0 = p[0], p1 = p[1], p2 = p[2], p3 = p[3];
        const Lanes low = p0 * p1, high = p2 * p3, all = 1 / (low * high);
        const Lanes first = all * high, second = all * low;
        p[0] = first * p1;
        p[1] = first * p0;
        p[2] = second * p3;
        p[3] = second * p2;
    }

    // Inverts one row of a block, whose first character is k. The terms beyond the range become 0,
    // and so do those that go to `larger`.
    void invert_with_care(Lanes* p, Word k, Word end, std::vector<double>& larger) const {
        Lanes kept[BLOCK];
        Unsigned listed = 0;
#pragma GCC unroll 4
        for (int b = 0; b < BLOCK; ++b) {
            const Lanes size = magnitude(p[b]);
            const unsigned poles = lanes_below(size, splat(pole_));
            listed |= Unsigned(lanes_below(size, splat(limit_)) & ~poles) << (b * WIDTH);
            kept[b] = size >= limit_ && Layout::column(b) < double(end - k) ? splat(1) : Lanes{};
            p[b] = size >= limit_ ? p[b] : splat(1);
        }
        invert(p);
#pragma GCC unroll 4
        for (int b = 0; b < BLOCK; ++b) p[b] *= kept[b];
        for_each_bit(listed, [&](int l) {
            if (k + l < end) larger.push_back(double(k + l));
        });
    }

    // Writes the terms of one block without their phases.
    void write_terms(const Range& range, Word block, Word rows, Lanes* terms,
                     std::vector<double>& larger) const {
        multiply(block, rows, terms);
        Word k = range.first + block * Layout::SPAN;
        for (Lanes* p = terms; p < terms + rows * BLOCK; p += BLOCK, k += layout_.columns) {
            const Lanes smallest = least(least(magnitude(p[0]), magnitude(p[1])),
                                         least(magnitude(p[2]), magnitude(p[3])));
            const bool is_plain =
                k + Layout::SPAN <= range.end && !lanes_below(smallest, splat(limit_));
            is_plain ? invert(p) : invert_with_care(p, k, range.end, larger);
        }
    }

    // The sum at point i of the terms of a panel, which has the blocks first..end-1.
    Lanes sum(const Range& range, Word first, Word end, Word rows, std::size_t i) const {
        const Characters& characters = *characters_;
        Lanes row_real[Layout::ROWS / WIDTH], row_imaginary[Layout::ROWS / WIDTH];
        Lanes column_real[PANEL * BLOCK], column_imaginary[PANEL * BLOCK];
        rows_.phases(characters, range.h, 0, (rows + WIDTH - 1) / WIDTH, i, row_real,
                     row_imaginary);
        columns_.phases(characters, characters.origin(), first * BLOCK, (end - first) * BLOCK, i,
                        column_real, column_imaginary);
        const Lanes* terms = terms_.data();
        Lanes total{};
        for (Word v = 0; v < (end - first) * BLOCK; v += BLOCK) {
            Lanes real[BLOCK] = {}, imaginary[BLOCK] = {};
            for (std::size_t row = 0; row < std::size_t(rows); ++row, terms += BLOCK) {
                const Lanes cosine = splat(row_real[row / WIDTH][row % WIDTH]);
                const Lanes sine = splat(row_imaginary[row / WIDTH][row % WIDTH]);
#pragma GCC unroll 4
                for (int b = 0; b < BLOCK; ++b) {
                    real[b] = mul_add(terms[b], cosine, real[b]);
                    imaginary[b] = mul_add(terms[b], sine, imaginary[b]);
                }
            }
#pragma GCC unroll 4
            for (int b = 0; b < BLOCK; ++b) {
                total += real[b] * column_real[v + b] - imaginary[b] * column_imaginary[v + b];
            }
        }
        return total;
    }

public:
    static constexpr Word SHORTEST = 128;  // a smaller exponent does not repay the tables

    // The largest tau at which the error of the whole group is at most 1. A term is added to the
    // rows of its block, to the other vectors of its panel, to a pair, and across the lanes. This
    // counts 8 lanes on any machine, so that the ranges of one group may be summed on different
    // ones.
    static double tau(const Characters& characters) {
        const double additions = Layout::ROWS + PANEL * BLOCK + 2 + 9;
        const double mean = 0.6 + 0.45 * bit_length(characters.m);
        const double each = characters.e * (14 * mean + 35) + 50 + additions;
        return 0x1p53 / (1.1 * double(characters.order) * each);
    }

    // For `size` characters of a group, with at most MOST_FACTORS_IN_RANGE factors. Returns the
    // longest range that `add` takes.
    Word start(const Characters& characters, Word size, double weight, double tau) {
        characters_ = &characters;
        layout_ = Layout::of(characters, size, characters.e);
        weight_ = weight;
        limit_ = 1 / std::min(tau, LARGEST_TAU);
        // With few factors no product leaves the range, and only a pole gives 0.
        pole_ = characters.e * (bit_length(characters.m) + 2) <= 450 ? DBL_MIN : 0;
        columns_.fill(characters, characters.origin(), layout_.columns / WIDTH, Layout::column,
                      -0.25, 0);
        return layout_.longest_range();
    }

    // Adds weight times the terms of a range to the sum of each point, but for those that it lists.
    void add(Range range, Pair* sums, std::vector<double>& larger) {
        const Characters& characters = *characters_;
        // The rest count twice, so the ends are listed too.
        const auto list = [&](Word k) {
            if (!characters.has_pole(range.h, k)) larger.push_back(double(k));
        };
        if (range.first == 0) list(range.first++);
        if (2 * (range.end - 1) == characters.m) list(--range.end);
        if (range.first >= range.end) return;
        const Word rows = layout_.rows(range);
        const auto row = [&](Word v) { return layout_.row(range, v); };
        rows_.fill(characters, range.h, (rows + WIDTH - 1) / WIDTH, row, 0.25, characters.e % 4);

        const Word blocks = layout_.blocks(range);
        grow(terms_, (std::min(blocks, PANEL) * rows + 1) * BLOCK);  // `multiply` may add a row
        for (Word first = 0; first < blocks; first += PANEL) {
            const Word end = std::min(first + PANEL, blocks);
            for (Word block = first; block < end; ++block) {
                write_terms(range, block, rows, &terms_[(block - first) * rows * BLOCK], larger);
            }
            for (std::size_t i = 0; i < characters.count; ++i) {
                sums[i] = sums[i] + Pair{sum(range, first, end, rows, i) * (2 * weight_)};
            }
        }
    }
};

}  // namespace fdsum
