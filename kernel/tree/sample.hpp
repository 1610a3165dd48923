// Predicts the time of a walk from some random paths down its tree (Knuth's estimator).
//
// A node shares its paths among its children. A child that gets p < 1 of a path is visited with the
// chance p, and the time below it then counts 1/p times. So the total is unbiased, however the
// paths are shared.
//
// On a structured lattice most children are small, and the work lies far down a chain of large
// ones, which random paths rarely follow to its end. So the largest child of a root is always
// visited, as is the largest child of that, and so on.
#pragma once

#include <chrono>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "tree/node.hpp"

namespace fdsum {

// A child's claim to the paths, where e of its columns are not 0. The cost model would be sharper
// on a generic lattice. On a structured one it is out by many orders, and starves the children that
// hold the work. This is `fdsum.engine.probe.claim`.
inline double claim(Word m, int e) { return 1 + e * e * e * std::log2(double(m)); }

class Sample {
    using Clock = std::chrono::steady_clock;

    std::mt19937 random_;
    double paths_ = 1, weight_ = 0, seconds_ = 0;
    bool on_chain_ = true;
    Clock::time_point since_ = Clock::now();
    // One entry in a pass over a table, by the bits of its length and the order of its pole.
    std::map<std::pair<int, int>, double> entry_seconds_;

    double lap() {
        const Clock::time_point then = std::exchange(since_, Clock::now());
        return std::chrono::duration<double>(since_ - then).count();
    }

public:
    explicit Sample(unsigned seed) : random_(seed) {}

    // What follows has this many paths, and its time counts `weight` times. Returns the total so
    // far.
    double enter(double paths, double weight) {
        seconds_ += weight_ * lap();
        paths_ = paths, weight_ = weight;
        return seconds_;
    }

    double uniform() { return std::uniform_real_distribution<double>()(random_); }

    // Calls visit(j) for some of the children of a node that has turned, and for one at least.
    template <typename Visit>
    void thin(const Node& node, Visit visit) {
        const double paths = paths_, weight = weight_;
        enter(paths, 0);
        std::array<double, MAX_D> claims{};
        double total = 0;
        for (int j = 0; j < node.d; ++j) {
            if (node.r[j] == 0) continue;
            int e = 0;
            for (int i = 0; i < node.d; ++i) e += mod(i == j ? node.m : node.r[i], node.r[j]) != 0;
            total += claims[j] = claim(node.r[j], e);
        }
        const bool on_chain = on_chain_;
        const auto largest = std::max_element(claims.begin(), claims.begin() + node.d);
        double position = uniform();
        for (int j = 0; j < node.d; ++j) {
            on_chain_ = on_chain && &claims[j] == largest;
            const double share = paths * claims[j] / total;
            const double chance = on_chain_ ? 1 : std::min(share, 1.0);
            if (chance == 0 || (position += chance) < 1) continue;
            position -= 1;
            enter(std::max(share, 1.0), weight / chance);
            visit(j);
        }
        on_chain_ = on_chain;
        enter(paths, weight);
    }

    // Calls `work`, whose time counts so many times.
    template <typename Work>
    auto repeat(double times, Work work) {
        const double weight = weight_;
        enter(paths_, weight * times);
        const auto result = work();
        enter(paths_, weight);
        return result;
    }

    // Counts this many passes over a table of length m. One leaf's can take seconds, so `pass` is
    // run only for the first table of about this length.
    template <typename Pass>
    void count_passes(double passes, Word m, int s, Pass pass) {
        double& each = entry_seconds_[{__builtin_clzll(m), s}];
        if (each == 0) {
            enter(paths_, weight_);
            pass();  // the first one allocates the table
            lap();
            pass();
            each = lap() / double(m);
        }
        seconds_ += weight_ * passes * double(m) * each;
    }
};

}  // namespace fdsum
