// `fdsum.arith.dictionary` on words: a vertex of a perturbed system, with every other slack, every
// coordinate and the cost as functions of its d tight slacks, over the denominator m.
//
// Each entry is a minor, so the divisions are exact. None exceeds 2^62, so a Wide holds the sum of
// two products. The constants of the coordinates and of the cost are not kept.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "arith/words.hpp"

namespace fdsum {

class Dictionary {
    std::vector<int> order_;  // the columns, by their labels
    std::vector<Word> changed_;

    void sort_columns() {
        for (int i = 1; i < d; ++i) {
            for (int k = i; k > 0 && tight[order_[k]] < tight[order_[k - 1]]; --k) {
                std::swap(order_[k], order_[k - 1]);
            }
        }
    }

    // Whether the edge j meets the loose row r before the loose row s.
    bool is_nearer(int r, int s, int j) const {
        const Word *x = row(r), *y = row(s);
        const auto gap = [&](int k) { return Wide(y[k]) * x[j] - Wide(x[k]) * y[j]; };
        if (const Wide difference = gap(d)) return difference < 0;
        const Word first = std::min(loose[r], loose[s]);
        for (const int k : order_) {
            if (tight[k] > first) break;
            if (const Wide difference = gap(k)) return (difference > 0) == ((*signs)[tight[k]] > 0);
        }
        return (first == loose[s]) == ((*signs)[first] > 0);
    }

public:
    const int d;
    Word m;
    std::vector<Word> tight, loose;  // the labels of the columns, and of the first rows
    std::vector<Word> entries;       // by rows, each with its constant last
    const std::vector<Word>* signs;

    Dictionary(Word index, std::vector<Word> columns, std::vector<Word> rows,
               std::vector<Word> values, const std::vector<Word>& perturbation)
        : order_(columns.size()),
          d(int(columns.size())),
          m(index),
          tight(std::move(columns)),
          loose(std::move(rows)),
          entries(std::move(values)),
          signs(&perturbation) {
        std::iota(order_.begin(), order_.end(), 0);
        sort_columns();
    }

    int height() const { return int(loose.size()) + d + 1; }
    const Word* row(int r) const { return &entries[std::size_t(r) * (d + 1)]; }
    const Word* coordinate(int k) const { return row(int(loose.size()) + k); }

    // The loose row at the end of the edge j, if the simplex method would come back along that edge
    // from there. Otherwise -1.
    int child(int j) const {
        const Word* cost = row(height() - 1);
        if (cost[j] <= 0) return -1;
        int r = -1;
        for (int s = 0; s < int(loose.size()); ++s) {
            if (row(s)[j] < 0 && (r < 0 || is_nearer(s, r, j))) r = s;
        }
        if (r < 0) return -1;
        for (const int k : order_) {
            if (tight[k] > loose[r]) break;
            if (Wide(cost[j]) * row(r)[k] < Wide(cost[k]) * row(r)[j]) return -1;
        }
        return r;
    }

    // Goes along the edge j to the row r. The same call comes back. Returns false, and changes
    // nothing, if an entry would be too large.
    bool pivot(int r, int j) {
        const Word* lead = row(r);
        const Word next = -lead[j];
        const ExactDivisor divisor(m);
        const Wide limit = Wide(m) * MAX_MODULUS;
        const auto stays = [&](int i) { return i == r || (row(i)[j] == 0 && next == m); };
        changed_.resize(entries.size());
        Word* out = changed_.data();
        for (int i = 0; i < height(); ++i) {
            if (stays(i)) continue;
            const Word* old = row(i);
            out[d] = 0;
            for (int k = 0, end = d + (i < int(loose.size())); k < end; ++k) {
                const Wide x = Wide(old[k]) * next + Wide(old[j]) * lead[k];
                if (x < -limit || x > limit) return false;
                out[k] = divisor.quotient(x);
            }
            out[j] = -old[j], out += d + 1;
        }
        out = changed_.data();
        for (int i = 0; i < height(); ++i) {
            if (stays(i)) continue;
            std::copy_n(out, d + 1, &entries[std::size_t(i) * (d + 1)]), out += d + 1;
        }
        entries[std::size_t(r) * (d + 1) + j] = -std::exchange(m, next);
        std::swap(tight[j], loose[r]);
        sort_columns();
        return true;
    }
};

}  // namespace fdsum
