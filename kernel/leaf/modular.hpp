// Exact sums over characters, modulo a prime p that has a root of unity of the group's exponent:
//
//     T(t) = sum chi(-x) / prod_j (1 - chi(e_j) exp(c_j t)),   up to t^s,
//
// over the columns that are not zeros, and the characters at which none of these factors vanishes.
// The lanes hold different characters, and all have the same prime.
//
// In a table chi(e_j) = u v, with u from the row and v from the column, and a factor is
// u exp(c t) (exp(-c t)/u - v). With Q the product of the brackets, U that of the u, and
// sigma = sum c_j, a character and its opposite add
//
//     exp(-sigma t) chi(-x) / (U Q(t))  +  (-1)^e chi(x + 1) / (U Q(-t)).
//
// Cost: about e (s + 1)(s + 2)/2 products for the two, and 2 (s + 1) for each point.
#pragma once

#include "leaf/characters.hpp"
#include "poll.hpp"

namespace fdsum {

class ModularSum {
    static constexpr int BLOCK = Layout::BLOCK;
    using Series = std::vector<Lanes>;

    // The rows or the columns, by vectors.
    struct Side {
        std::vector<Lanes> roots;   // v for each factor, or the series exp(-c t)/u
        std::vector<Lanes> phases;  // two for each point
    };

    Characters& characters_;
    const Field field_;
    const int e_, terms_;
    const std::size_t phases_;
    Poll& poll_;
    Series squares_;       // the root of unity to the powers 1, 2, 4, ...
    Series exponentials_;  // exp(-c t) for each factor, and then for sigma
    Side rows_, columns_;
    std::vector<Lanes> block_, products_, inverses_;  // block_ has each power of t in turn
    std::vector<Lanes> sums_;                         // for each phase, a series

    Lanes& entry(int k, Word i) { return block_[k * Layout::ROWS * BLOCK + i]; }

    // The root of unity to the power of some integers below 2^50.
    Lanes power(Lanes x) const {
        const Field modulus{splat(double(characters_.m)), splat(1 / double(characters_.m))};
        x = modulus.reduce(x);
        Bits bits = (Bits)((x < 0 ? x + modulus.p : x) + 0x1p52);  // the low bits hold the integer
        Lanes result = splat(1);
        for (const Lanes square : squares_) {
            result = field_.mul(result, (bits & 1) != 0 ? square : splat(1));
            bits >>= 1;
        }
        return result;
    }

    void append(Side& side, const double* h, Lanes k, bool is_row) {
        Lanes total{};
        for (int j = 0; j < e_; ++j) {
            const Lanes theta = characters_.angle(h, k, j), root = power(is_row ? -theta : theta);
            total += theta;
            side.roots.push_back(root);
            for (int n = 1; is_row && n < terms_; ++n) {
                side.roots.push_back(field_.mul(root, exponentials_[j * terms_ + n]));
            }
        }
        for (std::size_t i = 0; i < characters_.count; ++i) {
            const Lanes phi = characters_.angle(h, k, e_ + i);
            side.phases.push_back(power(is_row ? -phi - total : -phi));
            side.phases.push_back(power(is_row ? phi : phi + total));
        }
        poll_(squares_.size() * (e_ + phases_));
    }

    // Writes Q for one row of a block.
    void multiply(Word block, Word row) {
        const Field field = field_;
        const Lanes* columns = &columns_.roots[block * BLOCK * e_];
        const Lanes* series = &rows_.roots[row / WIDTH * e_ * terms_];
        const int lane = int(row % WIDTH);
        Lanes constant[BLOCK];
        std::fill_n(constant, BLOCK, splat(1));
        for (int n = 1; n < terms_; ++n) std::fill_n(&entry(n, row * BLOCK), BLOCK, Lanes{});
        for (int j = 0; j < e_; ++j, series += terms_) {
            for (int n = terms_ - 1; n > 0; --n) {
                for (int b = 0; b < BLOCK; ++b) {
                    const Word i = row * BLOCK + b;
                    Lanes sum = field.mul(entry(n, i), series[0][lane] - columns[b * e_ + j]) +
                                field.mul(constant[b], splat(series[n][lane]));
                    for (int l = 1; l < n; ++l) {
                        sum += field.mul(entry(l, i), splat(series[n - l][lane]));
                        if (l % 16 == 0) sum = field.reduce(sum);
                    }
                    entry(n, i) = n > 1 ? field.reduce(sum) : sum;  // two products may be a factor
                }
            }
#pragma GCC unroll 4
            for (int b = 0; b < BLOCK; ++b) {
                constant[b] = field.mul(constant[b], series[0][lane] - columns[b * e_ + j]);
            }
        }
        std::copy_n(constant, BLOCK, &entry(0, row * BLOCK));
    }

    // Inverts residues that are not 0, by Montgomery's trick on `chains` interleaved products.
    void invert_all(Lanes* x, Word size, Lanes* products, int chains) const {
        const Field field = field_;
        Lanes running[BLOCK];
        std::fill_n(running, chains, splat(1));
        for (Word i = 0; i < size; i += chains) {
            for (int b = 0; b < chains; ++b) {
                products[i + b] = std::exchange(running[b], field.mul(running[b], x[i + b]));
            }
        }
        Lanes spare[BLOCK];
        if (chains > 1) invert_all(running, chains, spare, 1);
        if (chains == 1) running[0] = field.inverse(running[0]);
        for (Word i = size; (i -= chains) >= 0;) {
            for (int b = 0; b < chains; ++b) {
                const Lanes inverse = field.mul(running[b], products[i + b]);
                running[b] = field.mul(running[b], std::exchange(x[i + b], inverse));
            }
        }
    }

    // Turns each Q of the block into its character's multiplicity over Q, or into 0 at a pole.
    void invert(const Range& range, Word first, Word rows, Word columns) {
        const Field field = field_;
        // A product is smaller than p, so it is 0 exactly where a factor vanishes.
        for (Word i = 0; i < rows * BLOCK; ++i) {
            inverses_[i] = entry(0, i) == 0 ? splat(1) : entry(0, i);
        }
        invert_all(inverses_.data(), rows * BLOCK, products_.data(), BLOCK);
        Series inverse(terms_);
        for (Word i = 0; i < rows * BLOCK; ++i) {
            const Lanes k = Layout::column(i % BLOCK) + double(first + i / BLOCK * columns);
            inverse[0] =
                entry(0, i) == 0 ? Lanes{} : inverses_[i] * characters_.multiplicity(range, k);
            for (int n = 1; n < terms_; ++n) {
                const auto term = [&](int l) { return field.mul(entry(n - l, i), inverse[l]); };
                inverse[n] = field.mul(field.sum(n, term), -inverses_[i]);
            }
            for (int n = 0; n < terms_; ++n) entry(n, i) = inverse[n];
        }
    }

    void add_block(Word block, Word rows) {
        const Field field = field_;
        for (std::size_t phase = 0; phase < phases_; ++phase) {
            for (int n = 0; n < terms_; ++n) {
                Lanes sums[BLOCK] = {};
                for (Word row = 0; row < rows; ++row) {
                    const Lanes x = splat(rows_.phases[row / WIDTH * phases_ + phase][row % WIDTH]);
#pragma GCC unroll 4
                    for (int b = 0; b < BLOCK; ++b) {
                        sums[b] += field.mul(entry(n, row * BLOCK + b), x);
                        if (row % 16 == 15) sums[b] = field.reduce(sums[b]);
                    }
                }
                Lanes& total = sums_[phase * terms_ + n];
                for (int b = 0; b < BLOCK; ++b) {
                    const Lanes y = columns_.phases[(block * BLOCK + b) * phases_ + phase];
                    total += field.mul(field.reduce(sums[b]), y);
                }
                total = field.reduce(total);
            }
        }
    }

public:
    // `root` has the order m modulo p > s, and c holds a residue for each of the d columns.
    ModularSum(Characters& characters, Word p, Word root, const Word* c, int s, Poll& poll)
        : characters_(characters),
          field_{splat(double(p)), splat(1 / double(p))},
          e_(characters.e),
          terms_(s + 1),
          phases_(2 * characters.count),
          poll_(poll),
          squares_{splat(double(root))},
          exponentials_((e_ + 1) * terms_, splat(1)),
          block_(terms_ * Layout::ROWS * BLOCK),
          products_(Layout::ROWS * BLOCK),
          inverses_(products_),
          sums_(phases_ * terms_) {
        while (int(squares_.size()) < bit_length(characters.m)) {
            squares_.push_back(field_.mul(squares_.back(), squares_.back()));
        }
        const auto rate = [&](int j) { return splat(double(c[characters.columns[j]])); };
        const Lanes sigma = field_.sum(e_, rate);
        for (int n = 1; n <= s; ++n) {
            const Lanes step = field_.inverse(splat(-n));
            for (int j = 0; j <= e_; ++j) {
                Lanes* series = &exponentials_[j * terms_];
                series[n] = field_.mul(field_.mul(series[n - 1], step), j < e_ ? rate(j) : sigma);
            }
        }
    }

    // The share of T that the numbers first..end-1 stand for: for each point, its coefficients.
    std::vector<Word> sum(Word first, Word end) {
        const Layout layout = Layout::of(characters_, end - first, e_ + phases_);
        for (Word v = 0; v < layout.columns / WIDTH; ++v) {
            append(columns_, characters_.origin(), Layout::column(v), false);
        }
        characters_.for_each_range(first, end, layout.longest_range(), [&](const Range& range) {
            const Word rows = layout.rows(range);
            rows_.roots.clear();
            rows_.phases.clear();
            for (Word v = 0; v * WIDTH < rows; ++v)
                append(rows_, range.h, layout.row(range, v), true);
            for (Word block = 0; block < layout.blocks(range); ++block) {
                for (Word row = 0; row < rows; ++row) {
                    multiply(block, row);
                    poll_(BLOCK * (e_ * terms_ + phases_) * terms_);
                }
                invert(range, range.first + block * Layout::SPAN, rows, layout.columns);
                add_block(block, rows);
            }
            return true;
        });

        std::vector<Word> coefficients;
        const Lanes* exponential = &exponentials_[e_ * terms_];
        const Lanes half = (field_.p + 1) / 2;  // a multiplicity of 2 stood for the two terms
        for (const Lanes* own = sums_.data(); own < sums_.data() + sums_.size();
             own += 2 * terms_) {
            const Lanes* opposite = own + terms_;
            for (int n = 0; n < terms_; ++n) {
                const auto term = [&](int l) { return field_.mul(own[l], exponential[n - l]); };
                const Lanes both = field_.sum(n + 1, term) + ((e_ + n) % 2 ? -1 : 1) * opposite[n];
                const Lanes total = splat(sum_of(field_.mul(both, half)));
                coefficients.push_back(field_.canonical(total, 0));
            }
        }
        return coefficients;
    }
};

}  // namespace fdsum
