// A cell as a node. In a frame, its labels are the functions s = U z + f, and its cone is s >= 0.
// With M = |det U| and A = M U^-1, the slacks s run over a coset of index M through the point f.
// The rows of A are a basis of its characters, and M times the exponent is
//
//     M beta + gamma A (s - f).
#pragma once

#include "mesh/frame.hpp"
#include "tree/node.hpp"

namespace fdsum {

// A label in the coordinates of a frame: u, and then f for each value.
using Local = std::vector<Word>;

class Cell {
    int e_;
    const Local* const* labels_;
    std::array<std::array<Word, 2 * MAX_RANK>, MAX_RANK> rows_;
    Word pivot_;

public:
    enum Outcome { FLAT, FULL, TOO_LARGE };

    int sign;  // of det U

    // Gauss-Jordan elimination without fractions on (U | 1). Every entry is a minor, so the
    // divisions are exact, and the end is (p | p U^-1) with p = +-det U.
    Outcome invert(int e, const Local* const* labels) {
        e_ = e, labels_ = labels, pivot_ = 1, sign = 1;
        for (int i = 0; i < e; ++i) {
            for (int j = 0; j < e; ++j) rows_[i][j] = (*labels[i])[j], rows_[i][e + j] = i == j;
        }
        for (int k = 0; k < e; ++k) {
            int first = k;
            while (first < e && rows_[first][k] == 0) ++first;
            if (first == e) return FLAT;
            if (first > k) std::swap(rows_[first], rows_[k]), sign = -sign;
            const ExactDivisor previous(pivot_);
            const Wide limit = Wide(std::abs(pivot_)) * MAX_MODULUS;
            pivot_ = rows_[k][k];
            for (int i = 0; i < e; ++i) {
                for (int j = k + 1; j < 2 * e && i != k; ++j) {
                    const Wide x = Wide(rows_[i][j]) * pivot_ - Wide(rows_[i][k]) * rows_[k][j];
                    if (x < -limit || x > limit) return TOO_LARGE;
                    rows_[i][j] = previous.quotient(x);
                }
            }
        }
        if (pivot_ < 0) sign = -sign;
        return FULL;
    }

    // The node's further coordinates are free, and `rest` is their c.
    void write(const Frame& frame, const std::vector<Lanes>& rest, Node& node) const {
        const int e = e_, d = node.d;
        const Word m = node.m = std::abs(pivot_);
        auto& A = node.basis.rows;
        for (int k = 0; k < d; ++k) {
            for (int j = 0; j < d; ++j) {
                A[k][j] = k >= e || j >= e ? m * (k == j)
                          : pivot_ < 0     ? -rows_[k][e + j]
                                           : rows_[k][e + j];
            }
        }
        for (std::size_t i = 0; i < node.count; ++i) {
            for (int j = 0; j < d; ++j)
                node.points[i * d + j] = j < e ? mod((*labels_[j])[e + i], m) : 0;
        }
        for (std::size_t f = 0; f < frame.fields->size(); ++f) {
            const Field field = (*frame.fields)[f];
            const Lanes M = field.of(m);
            Lanes* c = &node.c[f * d];
            for (int j = 0; j < e; ++j) {
                Lanes sum{};
                for (int k = 0; k < e; ++k)
                    sum += field.mul(frame.gamma[f * e + k], field.of(A[k][j]));
                c[j] = field.reduce(sum);
            }
            for (int j = e; j < d; ++j) c[j] = field.mul(rest[f * (d - e) + j - e], M);
            for (std::size_t i = 0; i < node.count; ++i) {
                Lanes sum = field.mul(frame.beta[f * node.count + i], M);
                for (int j = 0; j < e; ++j) sum -= field.mul(c[j], field.of((*labels_[j])[e + i]));
                node.beta[f * node.count + i] = field.reduce(sum);
            }
        }
    }
};

}  // namespace fdsum
