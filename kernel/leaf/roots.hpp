// Sums of the terms W of angles.hpp, with a sine for each factor, so that every term has a small
// relative error. A character at which a factor vanishes is left out.
//
// If one factor is the same pole at all of them, it is no part of W. The next order in t then needs
// the sums of W i cot(pi theta_j/m) too. Cost: d + 1 sines for a character, or twice that.
#pragma once

#include "arith/integer.hpp"
#include "leaf/angles.hpp"
#include "leaf/group.hpp"

namespace fdsum {

// D = prod over primes p | m of p^floor(d/(p-1)), exact below 2^53 for d <= MAX_D_IN_DOUBLES. Over
// a group of exponent m, D times a sum of terms with d factors is an integer.
inline double denominator_bound(Word m, int d) {
    double bound = 1;
    for (const unsigned p : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31}) {
        if (p > unsigned(d) + 1) break;
        if (unsigned(m) % p != 0) continue;
        for (unsigned e = p - 1; e <= unsigned(d); e += p - 1) bound *= p;
    }
    return bound;
}

class RootSum {
    static constexpr std::size_t BLOCK = 64;  // sums by blocks keep the chain of roundings short

    int d_, pole_, factors_, width_;
    Word m_;
    Angles angles_;
    std::vector<Lanes> weights_;  // for each vector: 1/prod s_j, then its products with cot_j
    Lanes mass_;

public:
    // For a group with at most one zero.
    void start(const Group& group) {
        d_ = group.d, m_ = group.exponent();
        pole_ = group.zeros ? __builtin_ctzll(group.zeros) : -1;
        factors_ = d_ - (pole_ >= 0), width_ = pole_ >= 0 ? d_ + 1 : 1;
        angles_.start(d_, m_);
        weights_.clear();
        mass_ = Lanes{};
    }

    // Takes the characters h + k a, for k >= 0.
    void append(const Row& h, Lanes k, const Row& a) {
        const Lanes* theta = angles_.append(h, k, a);
        const Sine sine(2 * m_);
        const Lanes m = splat(double(m_));
        std::array<Lanes, MAX_D> sines;
        Lanes product = splat(1);
        for (int j = 0; j < d_; ++j) {
            if (j != pole_) product *= sines[j] = sine(2 * theta[j]);
        }
        const Lanes times = 2 * k > m || product == 0 ? Lanes{}
                            : k == 0 || 2 * k == m    ? splat(1)
                                                      : splat(2);
        const Lanes weight = times / (product == 0 ? splat(1) : product);
        Lanes largest = magnitude(weight);
        weights_.push_back(weight);
        for (int j = 0; j < width_ - 1; ++j) {
            Lanes term{};
            if (j != pole_) term = weight * sine(2 * theta[j] + m) / (sines[j] == 0 ? m : sines[j]);
            weights_.push_back(term);
            largest = -least(-largest, -magnitude(term));
        }
        mass_ += largest;
    }

    void append_all(const Group& group) {
        group.for_each_coset([&](const Row& h) {
            // The trivial character has no term.
            for (Word k = group.order == m_; 2 * k <= m_; k += WIDTH) {
                append(h, counting() + double(k), group.factors[0].a);
            }
        });
    }

    // A bound on the error of each sum, to first order. A term has at most d + 2 sines, as many
    // products and two divisions. It then passes through the additions of its block, those of the
    // blocks, and WIDTH - 1 across the lanes. The last 2 are the roundings of `sum_in_doubles`.
    double error() const {
        const std::size_t size = angles_.size();
        const std::size_t additions = std::min(size, BLOCK) + size / BLOCK + (WIDTH - 1) + 2;
        return scaled(sum_of(mass_), -factors_) * (14 * (d_ + 2) + 2 + double(additions)) * 0x1p-53;
    }

    // The number of sums: that of W, and for a pole one more for each j.
    int width() const { return width_; }

    void sums(const Word* x, double* out) const {
        const Sine sine(2 * m_);
        std::array<Lanes, MAX_D + 1> totals, block;
        std::fill_n(totals.begin(), width_, Lanes{});
        for (std::size_t first = 0; first < angles_.size(); first += BLOCK) {
            std::fill_n(block.begin(), width_, Lanes{});
            for (std::size_t v = first; v < std::min(first + BLOCK, angles_.size()); ++v) {
                const Lanes psi = angles_.phase(v, x) + double(factors_ * m_);
                const Lanes* weights = &weights_[v * width_];
                block[0] = mul_add(weights[0], sine(psi + double(m_)), block[0]);
                if (width_ == 1) continue;
                const Lanes turned = sine(-psi);
                for (int i = 1; i < width_; ++i) block[i] = mul_add(weights[i], turned, block[i]);
            }
            for (int i = 0; i < width_; ++i) totals[i] += block[i];
        }
        for (int i = 0; i < width_; ++i) out[i] = scaled(sum_of(totals[i]), -factors_);
    }
};

}  // namespace fdsum
