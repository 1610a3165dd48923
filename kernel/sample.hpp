// Predicts the time of a walk from a random part of its tree.
//
// Each child is visited with a chance p that grows with its modelled size, and the time below it
// then counts 1/p times. The total is unbiased whatever the model is. Where a subtree is larger
// than its model, its children add up to more than it did, so more of them are visited: the sample
// follows the work.
#pragma once

#include <chrono>
#include <random>
#include <vector>

#include "node.hpp"

namespace fdsum {

constexpr std::size_t SIZES_PER_ROW = 64;

class Sample {
    using Clock = std::chrono::steady_clock;

    const std::vector<double> sizes_;  // by the number of zeros in a, then the bits of m
    const double grain_;               // the modelled seconds that one visited path stands for
    std::minstd_rand random_;
    double weight_ = 0, seconds_ = 0;
    Clock::time_point since_ = Clock::now();

    // Of child j of a node that has turned.
    double size(const Node& node, int j) const {
        const Word m = node.a[j];
        if (m == 0) return 0;
        int zeros = 0;
        for (int i = 0; i < node.d; ++i) zeros += mod(i == j ? node.m : node.a[i], m) == 0;
        return sizes_[zeros * SIZES_PER_ROW + 64 - __builtin_clzll(m)];
    }

public:
    Sample(std::vector<double> sizes, double grain, unsigned seed)
        : sizes_(std::move(sizes)), grain_(grain), random_(seed) {}

    // From now on, time counts this many times. Returns the weighted seconds so far.
    double weigh(double weight) {
        const Clock::time_point now = Clock::now();
        seconds_ += weight_ * std::chrono::duration<double>(now - since_).count();
        since_ = now, weight_ = weight;
        return seconds_;
    }

    // Calls visit(j) for some of the children. Systematic sampling picks at least one.
    template <typename Visit>
    void thin(const Node& node, Visit visit) {
        const double weight = weight_;
        weigh(0);
        std::array<double, MAX_D> sizes;
        double total = 0;
        for (int j = 0; j < node.d; ++j) total += sizes[j] = size(node, j);
        const double density = std::max(weight / grain_, 1 / total);
        double position = std::uniform_real_distribution<double>()(random_);
        for (int j = 0; j < node.d; ++j) {
            const double chance = std::min(sizes[j] * density, 1.0);
            if (chance == 0 || (position += chance) < 1) continue;
            position -= 1;
            weigh(weight / chance);
            visit(j);
        }
        weigh(weight);
    }
};

}  // namespace fdsum
