// The sum of the terms W of angles.hpp over a large group, with no sine in the inner loop.
//
// Lay the characters out as a table, each the sum of a row's and a column's. Then
//
//     sin(A + B) = cos A cos B (tan A + tan B),
//
// and the cosines of all factors belong to the row or to the column. So a factor costs one addition
// and one product. A is moved up by pi/4m and B down by as much, so no cosine is 0. Where the sine
// is 0 the two tangents are exact opposites, since `Tangent` is odd, and the character is left out.
//
// The error. A tangent is off by 14 u, and |sin A cos B| + |cos A sin B| <= 1. So a sine s is off
// by 14 u/|s| of itself, and its two cosines, its addition and its products add 34 u. The square
// roots, the inversion and the phase add 50 u to a term, and the additions u each. Over the
// characters of a group of exponent m, the mean of 1/|s| is below L = 0.31 + log m. So if every
// |W| <= tau, the sum is off by at most
//
//     order tau u (d (14 L + 34) + 50 + additions),
//
// to first order. This fixes tau beforehand. The few larger terms go to a `RootSum`.
#pragma once

#include "leaf/roots.hpp"
#include "poll.hpp"

namespace fdsum {

class TangentSum {
    static constexpr int BLOCK = 4;  // vectors of columns that share a pass over the rows
    static constexpr Word SPAN = BLOCK * WIDTH;

    // The rows or the columns.
    struct Side {
        Angles angles;
        std::vector<Lanes> tangents, cosines;  // d for each vector, and one product of d
        std::vector<Lanes> real, imaginary;    // the phase, for the current point

        // Every angle is within pi/2 of 0, so cos = (1 + tan^2)^(-1/2).
        void find_tangents(int d, Word m, double nudge) {
            const Tangent tangent(m);
            tangents.resize(angles.size() * d), cosines.resize(angles.size());
            const Lanes* theta = angles[0];
            for (std::size_t i = 0; i < tangents.size(); ++i) {
                tangents[i] = tangent(mul_add(theta[i], splat(4), splat(4 * nudge)));
            }
            for (std::size_t v = 0; v < angles.size(); ++v) {
                Lanes cosine = splat(1), squares = splat(1);
                for (int j = 0; j < d; ++j) {
                    squares *= mul_add(tangents[v * d + j], tangents[v * d + j], splat(1));
                    if (j % 16 < 15 && j < d - 1) continue;  // 16 of them stay below 2^700
                    cosine /= square_root(std::exchange(squares, splat(1)));
                }
                cosines[v] = cosine;
            }
        }

        void find_phases(const Word* x, Word m, Word start) {
            const Sine sine(2 * m);
            real.resize(angles.size()), imaginary.resize(angles.size());
            for (std::size_t v = 0; v < angles.size(); ++v) {
                const Lanes psi = angles.phase(v, x) + double(start);
                real[v] = sine(psi + double(m)), imaginary[v] = sine(psi);
            }
        }
    };

    int d_;
    Word m_, columns_, rows_;  // k = columns_ i + l, with i < rows_ in each coset
    Word cosets_, stride_;     // a coset's rows are padded to whole vectors
    Side row_, column_;
    std::vector<Lanes> weights_;  // 1/prod s_j, by coset, block, row and vector
    std::vector<Word> large_;     // the k of the current coset whose terms are too large

    Lanes* weights(Word coset, Word block) {
        return &weights_[(coset * (columns_ / SPAN) + block) * rows_ * BLOCK];
    }

    // The products of the sines in one block of columns.
    void multiply(Word coset, Word block, Lanes* out) const {
        const int d = d_;
        const Lanes* tangents = &column_.tangents[block * BLOCK * d];
        const Lanes* cosines = &column_.cosines[block * BLOCK];
        const Lanes* rows = &row_.tangents[coset * stride_ / WIDTH * d];
        const Lanes* row_cosines = &row_.cosines[coset * stride_ / WIDTH];
        for (std::size_t i = 0, end = rows_; i < end; ++i, out += BLOCK) {
            const Lanes* row = rows + i / WIDTH * d;
            Lanes p[BLOCK];
#pragma GCC unroll 4
            for (int b = 0; b < BLOCK; ++b) p[b] = cosines[b];
            for (int j = 0; j < d; ++j) {
#pragma GCC unroll 4
                for (int b = 0; b < BLOCK; ++b) p[b] *= tangents[b * d + j] + row[j][i % WIDTH];
            }
            const double cosine = row_cosines[i / WIDTH][i % WIDTH];
#pragma GCC unroll 4
            for (int b = 0; b < BLOCK; ++b) out[b] = p[b] * cosine;
        }
    }

    // Four vectors share a division. A product below `limit` gets the weight 0.
    void invert(Word block, Lanes* p, double limit) {
        for (Word i = 0, end = rows_; i < end; ++i, p += BLOCK) {
            const Lanes p0 = p[0], p1 = p[1], p2 = p[2], p3 = p[3];
            const Lanes smallest =
                least(least(magnitude(p0), magnitude(p1)), least(magnitude(p2), magnitude(p3)));
            if (__builtin_expect(any_below(smallest, splat(limit)), false)) {
                invert_with_care(p, columns_ * i + block * SPAN, limit);
                continue;
            }
            const Lanes low = p0 * p1, high = p2 * p3, all = 1 / (low * high);
            const Lanes first = all * high, second = all * low;
            p[0] = first * p1, p[1] = first * p0, p[2] = second * p3, p[3] = second * p2;
        }
    }

    [[gnu::noinline]] void invert_with_care(Lanes* p, Word k, double limit) {
        for (int b = 0; b < BLOCK; ++b, k += WIDTH) {
            const Lanes size = p[b] == 0 ? splat(1) : magnitude(p[b]);
            for (int lane = 0; lane < WIDTH && any_below(size, splat(limit)); ++lane) {
                if (size[lane] < limit && 2 * (k + lane) <= m_) large_.push_back(k + lane);
            }
            const auto kept = magnitude(p[b]) >= limit;
            p[b] = (kept ? splat(1) : Lanes{}) / (kept ? p[b] : splat(1));
        }
    }

    // Every weight counts twice, so those of the ends are corrected.
    void mend_ends(Word coset) {
        const auto mend = [&](Word i, Word l) {
            weights(coset, l / SPAN)[i * BLOCK + l % SPAN / WIDTH][l % WIDTH] *=
                multiplicity(columns_ * i + l, m_) / 2;
        };
        mend(0, 0);
        for (Word l = m_ / 2 - columns_ * (rows_ - 1); l < columns_; ++l) mend(rows_ - 1, l);
    }

public:
    static constexpr Word SHORTEST = 128;  // a smaller exponent does not repay the tables

    // For a group with no zeros. Makes the error at most `error`, by handing some characters to
    // `rest`. Returns false if they would be more than `most`.
    bool prepare(const Group& group, double error, RootSum& rest, double most, Poll& poll) {
        d_ = group.d, m_ = group.exponent(), cosets_ = group.order / m_;
        const Word half = m_ / 2 + 1;
        const double side = std::min(std::sqrt(double(half * cosets_)), double(half));
        columns_ = std::max(Word(side / SPAN + 0.5), Word{1}) * SPAN;
        rows_ = (half + columns_ - 1) / columns_;
        stride_ = (rows_ + WIDTH - 1) / WIDTH * WIDTH;

        const double mean = 0.31 + 0.7 * (64 - __builtin_clzll(m_));
        // A term passes through one addition for each row, at most two for each vector of columns,
        // and WIDTH - 1 across the lanes. The last 2 are the roundings of `sum_in_doubles`.
        const double additions = double(rows_ + cosets_ * columns_ / WIDTH * 2 + (WIDTH - 1) + 2);
        const double tau =
            error * 0x1p53 / (double(group.order) * (d_ * (14 * mean + 34) + 50 + additions));
        if (tau < 1) return false;  // about half of all terms are above 1
        const double limit = scaled(1 / tau, -d_);

        const Row& a = group.factors[0].a;
        row_.angles.start(d_, m_, 0.25), column_.angles.start(d_, m_, -0.25);
        for (Word l = 0; l < columns_; l += WIDTH) {
            column_.angles.append(Row{}, counting() + double(l), a);
        }
        group.for_each_coset([&](const Row& h) {
            for (Word i = 0; i < rows_; i += WIDTH) {
                row_.angles.append(h, (counting() + double(i)) * double(columns_), a);
            }
        });
        row_.find_tangents(d_, m_, 0.25), column_.find_tangents(d_, m_, -0.25);
        weights_.resize(std::max<std::size_t>(weights_.size(), cosets_ * rows_ * columns_ / WIDTH));

        Word coset = 0;
        group.for_each_coset([&](const Row& h) {
            large_.clear();
            for (Word block = 0; block * SPAN < columns_; ++block) {
                if (double(large_.size()) > most) break;
                multiply(coset, block, weights(coset, block));
                invert(block, weights(coset, block), limit);
            }
            if ((most -= double(large_.size())) < 0) return;
            mend_ends(coset++);
            for (std::size_t first = 0; first < large_.size(); first += WIDTH) {
                Lanes k = splat(double(m_));  // which counts 0 times
                for (std::size_t i = first; i < std::min(first + WIDTH, large_.size()); ++i) {
                    k[i - first] = double(large_[i]);
                }
                rest.append(h, k, a);
            }
        });
        poll(group.order * d_ / 32);
        return most >= 0;
    }

    double sum(const Word* x) {
        row_.find_phases(x, m_, d_ * m_), column_.find_phases(x, m_, 0);
        Lanes total{};
        for (Word coset = 0; coset < cosets_; ++coset) {
            for (Word block = 0; block * SPAN < columns_; ++block) {
                const Lanes* w = weights(coset, block);
                Lanes real[BLOCK] = {}, imaginary[BLOCK] = {};
                for (std::size_t i = coset * stride_, end = i + rows_; i < end; ++i, w += BLOCK) {
                    const Lanes cosine = splat(row_.real[i / WIDTH][i % WIDTH]);
                    const Lanes sine = splat(row_.imaginary[i / WIDTH][i % WIDTH]);
#pragma GCC unroll 4
                    for (int b = 0; b < BLOCK; ++b) {
                        real[b] = mul_add(w[b], cosine, real[b]);
                        imaginary[b] = mul_add(w[b], sine, imaginary[b]);
                    }
                }
#pragma GCC unroll 4
                for (int b = 0; b < BLOCK; ++b) {
                    total += real[b] * column_.real[block * BLOCK + b] -
                             imaginary[b] * column_.imaginary[block * BLOCK + b];
                }
            }
        }
        return scaled(sum_of(total), 1 - d_);
    }
};

}  // namespace fdsum
