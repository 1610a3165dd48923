// The label of an inner point: the shortest vector of the lattice in its weighted Euclidean norm,
// with its first nonzero entry positive, and the lexicographically least of equals.
//
// Every task and every machine must find the same label, so it is found by proof. Let G be the Gram
// matrix of the basis, scaled to a unit diagonal. The Gram-Schmidt data in doubles are exactly
// those of a matrix within 2^-48 of G in each entry. If their determinant is above 2^-20, the least
// eigenvalue is above 2^-22, since the trace is at most 8. Then, for v = sum u_k b_k,
//
//     sum u_k^2 |b_k|^2 <= 2^22 |v|^2,
//
// and |v|^2 in doubles is off by under 2^-22 of itself. So the shortest vectors are among those
// within 2^-18 of the least in doubles. If there are several of these, integers decide.
#pragma once

#include "mesh/frame.hpp"

namespace fdsum {

constexpr Word CONDITION_BITS = 11;  // |u_k| |b_k| <= 2^11 |v|

class Shortest {
    static constexpr double MARGIN = 1 + 0x1p-18;

    using Coordinates = std::array<Word, MAX_RANK>;

    GramSchmidt<MAX_RANK> gs_;
    Coordinates u_;
    double radius_;
    std::vector<std::pair<double, Coordinates>> found_;
    Exact other_;

    // The vectors within the radius that have these u_i for i > k. Of v and -v it lists one.
    void search(int k, double length, bool zero_so_far) {
        if (k < 0) {
            if (zero_so_far) return;
            found_.emplace_back(length, u_);
            radius_ = std::min(radius_, length * MARGIN);
            return;
        }
        double centre = 0;
        for (int i = k + 1; i < gs_.d; ++i) centre -= double(u_[i]) * gs_.mu[i][k];
        const double reach = std::sqrt((radius_ - length) / gs_.norms[k]);
        Word& u = u_[k];
        for (u = zero_so_far ? 0 : Word(std::ceil(centre - reach)); double(u) <= centre + reach;
             ++u) {
            const double longer =
                length + (double(u) - centre) * (double(u) - centre) * gs_.norms[k];
            if (longer <= radius_) search(k - 1, longer, zero_so_far && u == 0);
        }
        u = 0;
    }

    // Makes v the combination u of the rows, and turns both if its first entry is negative.
    static void combine(const Frame& frame, Coordinates& u, Exact& v) {
        v.resize(frame.rows[0].size());
        int sign = 0;
        for (std::size_t j = 0; j < v.size(); ++j) {
            const auto fill = [&] {
                v[j].clear();
                for (int k = 0; k < frame.d; ++k) {
                    if (u[k] != 0) v[j].add(frame.rows[k][j], {u[k]});
                }
            };
            fill();
            if (sign == 0 && (sign = v[j].sign()) < 0) {
                for (Word& x : u) x = -x;
                fill();
            }
        }
    }

    static bool is_less(const Frame& frame, const Exact& v, const Exact& w) {
        Integer difference;
        for (int j = 0; j < frame.d; ++j) {
            Integer sum = w[j], gap = v[j];
            sum.add(v[j], {1}), gap.add(w[j], {-1});
            difference.add_product(sum, gap, 2 * frame.weights[j]);
        }
        for (int j = 0; difference.sign() == 0 && j < frame.d; ++j) {
            difference = v[j];
            difference.add(w[j], {-1});
        }
        return difference.sign() < 0;
    }

public:
    Word least_exponent;  // no row is shorter than 2 to this power

    // Returns whether the basis is proved to be well conditioned, which LLL always makes it.
    bool certify(const Frame& frame) {
        gs_.d = frame.d;
        double determinant = 1;
        for (int k = 0; k < frame.d && determinant > 0x1p-20; ++k) {
            gs_.read(frame, k), gs_.project(k), gs_.find_norm(k);
            determinant *= gs_.norms[k] / gs_.lengths[k];
            least_exponent = k == 0 ? gs_.exponents[0] : std::min(least_exponent, gs_.exponents[k]);
        }
        return determinant > 0x1p-20 && least_exponent >= gs_.exponents[0] - MAX_RANK;
    }

    // After `certify`: the label's coordinates in the frame, with the label itself in v.
    Coordinates find(const Frame& frame, Exact& v) {
        // In the scale of the first row. One that is 2^400 times longer has u_k = 0 in any case.
        std::array<int, MAX_RANK> gaps;
        for (int k = 0; k < frame.d; ++k) {
            gaps[k] = int(std::min<Word>(gs_.exponents[k] - gs_.exponents[0], 400));
        }
        for (int k = 0; k < frame.d; ++k) {
            gs_.norms[k] = scaled(gs_.norms[k], 2 * gaps[k]);
            for (int j = 0; j < k; ++j) gs_.mu[k][j] = scaled(gs_.mu[k][j], gaps[k] - gaps[j]);
        }
        radius_ = gs_.norms[0] * MARGIN;
        u_ = {};
        found_.clear();
        search(frame.d - 1, 0, true);

        Coordinates best{};
        for (auto& [length, u] : found_) {
            if (length > radius_) continue;
            combine(frame, u, other_);
            if (best == Coordinates{} || is_less(frame, other_, v)) best = u, std::swap(v, other_);
        }
        return best;
    }
};

}  // namespace fdsum
