// The grid of `fdsum.arith.grid`. A point is 0 <= s_1 <= ... <= s_(e-1) <= N, and stands for the e
// differences y_j, which add up to N. Coordinate j has the weight 2^floor(y_j span/N) there.
#pragma once

#include "arith/words.hpp"

namespace fdsum {

constexpr int MAX_RANK = 8;    // of a mesh, which bounds the conditioning in shortest.hpp
constexpr Word MAX_STEP = 24;  // the bits by which a weight changes from a point to the next
constexpr Word MAX_SIZE = 1 << 28;

using Point = std::array<Word, MAX_RANK>;  // what follows the e - 1 entries is 0

struct Grid {
    int e;
    Word size, span;

    Word y(const Point& s, int j) const {
        return (j < e - 1 ? s[j] : size) - (j > 0 ? s[j - 1] : 0);
    }

    Word weight(const Point& s, int j) const { return y(s, j) * span / size; }

    bool holds(const Point& s) const {
        for (int j = 0; j < e; ++j) {
            if (y(s, j) < 0) return false;
        }
        return true;
    }

    // The first j with y_j = 0, or -1 for an inner point.
    int wall(const Point& s) const {
        for (int j = 0; j < e; ++j) {
            if (y(s, j) == 0) return j;
        }
        return -1;
    }

    // The corner of the cube at s that is 1 higher along these axes.
    Point corner(Point s, unsigned axes) const {
        for (int j = 0; j < e - 1; ++j) s[j] += axes >> j & 1;
        return s;
    }

    // Moves to the first cube of the next line, in lexicographic order. Returns false at the end.
    bool next_line(Point& s) const {
        int j = e - 3;
        while (j >= 0 && s[j] == size - 1) --j;
        if (j >= 0) std::fill(s.begin() + j, s.begin() + e - 1, s[j] + 1);
        return j >= 0;
    }
};

}  // namespace fdsum
