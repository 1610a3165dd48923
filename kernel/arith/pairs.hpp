// Numbers of twice the precision, as sums of two doubles with |low| <= u |high|, u = 2^-53.
//
// A sum is off by at most 2^-103 of |x| + |y|. A product and a reciprocal are off by at most 2^-100
// of themselves. These bounds are generous: each result has a few roundings of size u^2 = 2^-106.
// They hold while all values lie between 2^-900 and 2^900, or are 0.
#pragma once

#include "arith/lanes.hpp"

namespace fdsum {

struct Pair {
    Lanes high{}, low{};

    // x + y exactly, by Knuth's six operations.
    static Pair sum(Lanes x, Lanes y) {
        const Lanes high = x + y, part = high - x;
        return {high, (x - (high - part)) + (y - part)};
    }

    // x y exactly. Without a fused operation, it is Dekker's product of halves.
    static Pair product(Lanes x, Lanes y) {
        const Lanes high = x * y;
        if constexpr (FUSED) return {high, mul_add(x, y, -high)};
        const auto upper = [](Lanes z) { return z * 134217729.0 - (z * 134217729.0 - z); };
        const Lanes x1 = upper(x), x2 = x - x1, y1 = upper(y), y2 = y - y1;
        return {high, x1 * y1 - high + x1 * y2 + x2 * y1 + x2 * y2};
    }

    Pair operator-() const { return {-high, -low}; }

    Pair operator+(const Pair& other) const {
        const Pair leading = sum(high, other.high);
        return sum(leading.high, leading.low + (low + other.low));
    }

    Pair operator*(const Pair& other) const {
        const Pair leading = product(high, other.high);
        const Lanes rest = mul_add(high, other.low, mul_add(low, other.high, leading.low));
        const Lanes total = leading.high + rest;
        return {total, rest - (total - leading.high)};
    }

    // By one step of Newton's method.
    Pair reciprocal() const {
        const Pair guess{1 / high};
        return guess + guess * (Pair{splat(1)} + -(*this * guess));
    }

    // The sum of the lanes, in every lane.
    Pair total() const {
        Pair all;
        for (int i = 0; i < WIDTH; ++i) all = all + Pair{splat(high[i]), splat(low[i])};
        return all;
    }
};

}  // namespace fdsum
