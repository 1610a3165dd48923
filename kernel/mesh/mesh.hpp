// Adds up the cells of some runs of cubes of a mesh (`fdsum.engine.mesh`).
//
// One frame sweeps each line of cubes, at their top corners. The labels of the other corners are
// kept from earlier lines, or else found first by sweeps of their own. A cell that words cannot
// hold is handed back, so no limit here can change a result.
#pragma once

#include <map>
#include <numeric>

#include "mesh/cell.hpp"
#include "mesh/shortest.hpp"
#include "tree/walk.hpp"

namespace fdsum {

struct Run {
    Point first;
    Word cubes;
};

// A node of any index in the coordinates of a first frame, and the cubes to take of its mesh.
struct Patch {
    Integer weight, m;
    std::vector<Exact> basis;
    std::vector<Wrapped> walls;  // the functions x_j
    std::vector<Integer> gamma, beta, rest;
    Grid grid;
    std::vector<Run> runs;
};

// A cell, as its cube and the order of its axes.
using Declined = std::pair<Point, Point>;

class Mesh {
    static constexpr std::size_t MOST_KEPT = 1 << 22;  // words of labels
    static constexpr double SAMPLED_CELLS = 6;         // of a cube, in a sample

    // A label's coordinates are known from their residues mod 2^64 if each is proved to be at most
    // 2^59, and then so is f. An inner label is at most 4^MAX_STEP times longer than any vector.
    static_assert(2 * MAX_STEP + CONDITION_BITS <= 59 && MAX_RANK <= 8);

    struct Corner {
        enum { OUTSIDE, UNKNOWN, KNOWN } state;
        int wall;
        Local label;
        unsigned support;  // the k with u_k != 0, as bits
    };

    const Patch& patch_;
    const Grid grid_;
    const int e_;
    Walk& walk_;
    Sample* const sample_;
    const double weight_;   // of a cube, in a sample
    Frame anchor_, frame_;  // at the start of the last sweep, and at its end
    std::vector<Lanes> rest_;
    Shortest shortest_;
    Exact vector_;
    std::map<Point, Wrapped> labels_;  // an empty one is not known
    std::vector<Corner> corners_;
    bool certified_;

    // Moves the frame, and finds the label of an inner point.
    void go(const Point& s, bool starts_sweep) {
        (starts_sweep ? anchor_ : frame_).move_to(grid_, s);
        if (starts_sweep) frame_ = anchor_;
        certified_ = shortest_.certify(frame_);
        if (!needs_label(s)) return;
        Wrapped& label = labels_[s];
        if (!certified_) return;
        const auto u = shortest_.find(frame_, vector_);
        label.resize(vector_.size());
        for (std::size_t i = 0; i < label.size(); ++i) {
            for (int k = 0; k < e_; ++k) label[i] += Unsigned(u[k]) * frame_.global[k][i];
            // v.x >= 0 says that floor(v.x/m) >= 0.
            if (i >= std::size_t(e_))
                vector_[i].reduce(patch_.m, [&](Multiple q) { label[i] += q.wrapped(); });
        }
    }

    bool needs_label(const Point& s) const {
        return grid_.holds(s) && grid_.wall(s) < 0 && labels_.count(s) == 0;
    }

    void read_corner(const Point& s, Corner& corner) const {
        corner.state = Corner::OUTSIDE;
        if (!grid_.holds(s)) return;
        corner.state = Corner::UNKNOWN, corner.wall = grid_.wall(s);
        const Wrapped& label = corner.wall < 0 ? labels_.at(s) : patch_.walls[corner.wall];
        if (!certified_ || label.empty()) return;
        if (corner.wall >= 0) {
            const Word bits = patch_.m.approximation().exponent + 1 + frame_.weights[corner.wall];
            if (bits + CONDITION_BITS - shortest_.least_exponent > 59) return;
        }
        corner.state = Corner::KNOWN, corner.support = 0;
        corner.label.resize(label.size());
        for (std::size_t i = 0; i < label.size(); ++i) {
            Unsigned x = i < std::size_t(e_) ? 0 : label[i];
            for (int k = 0; k < e_; ++k) {
                x += i < std::size_t(e_) ? label[k] * frame_.inverse[i][k]
                                         : -Unsigned(corner.label[k]) * frame_.global[k][i];
            }
            corner.label[i] = Word(x);
            if (i < std::size_t(e_) && x != 0) corner.support |= 1u << i;
        }
    }

    // Whether the labels are plainly dependent: two are equal, or they use too few rows of the
    // frame.
    bool is_flat(const Corner* const* vertices) const {
        unsigned support = 0, inner_support = 0;
        int known = 0, inner = 0;
        for (int i = 0; i < e_; ++i) {
            const Corner& v = *vertices[i];
            if (v.state == Corner::KNOWN) ++known, support |= v.support;
            if (v.state == Corner::KNOWN && v.wall < 0) ++inner, inner_support |= v.support;
            for (int j = 0; j < i; ++j) {
                const Corner& w = *vertices[j];
                if (v.wall >= 0 && v.wall == w.wall) return true;
                if (v.state == Corner::KNOWN && w.state == Corner::KNOWN &&
                    std::equal(v.label.begin(), v.label.begin() + e_, w.label.begin()))
                    return true;
            }
        }
        return __builtin_popcount(support) < known || __builtin_popcount(inner_support) < inner;
    }

    // The cell that goes up from the base along the axes in this order.
    void add_cell(const Point& base, const Point& order) {
        std::array<const Corner*, MAX_RANK> vertices{&corners_[0]};
        std::array<const Local*, MAX_RANK> labels{&corners_[0].label};
        bool known = corners_[0].state == Corner::KNOWN;
        int sign = frame_.orientation;
        for (unsigned i = 1, axes = 0; i < unsigned(e_); ++i) {
            if (__builtin_parity(axes >> order[i - 1])) sign = -sign;
            vertices[i] = &corners_[axes |= 1u << order[i - 1]];
            if (vertices[i]->state == Corner::OUTSIDE) return;
            labels[i] = &vertices[i]->label;
            known &= vertices[i]->state == Corner::KNOWN;
        }
        if (is_flat(vertices.data())) return;
        Cell cell;
        const Cell::Outcome outcome = known ? cell.invert(e_, labels.data()) : Cell::TOO_LARGE;
        if (outcome == Cell::TOO_LARGE) declined.emplace_back(base, order);
        if (outcome != Cell::FULL) return;
        cell.write(frame_, rest_, walk_.root());
        walk_.add_cell(sign * cell.sign);
    }

    void add_cube(const Point& base) {
        for (unsigned axes = 0; axes < corners_.size(); ++axes)
            read_corner(grid_.corner(base, axes), corners_[axes]);
        Point order{};
        std::iota(order.begin(), order.begin() + e_ - 1, 0);
        const double chance = sample_ ? std::min(SAMPLED_CELLS / std::tgamma(e_), 1.0) : 1;
        if (sample_) sample_->enter(1, weight_ / chance);
        do {
            if (!sample_ || sample_->uniform() < chance) add_cell(base, order);
        } while (std::next_permutation(order.begin(), order.begin() + e_ - 1));
        labels_.erase(labels_.begin(), labels_.upper_bound(base));
    }

    // This many cubes from `base` on, along the last axis.
    void add_line(Point base, Word cubes) {
        const int last = e_ - 2;
        const unsigned top = unsigned(corners_.size()) - 1, lines = 1u << last;
        if (labels_.size() * (patch_.walls[0].size() + 16) > MOST_KEPT) labels_.clear();
        if (sample_) sample_->enter(1, 0);  // a whole job finds each label once, at a top corner
        bool starts = true;
        for (unsigned axes = 0; axes < lines; ++axes) {
            Point s = grid_.corner(base, axes);
            starts = true;
            for (Word i = 0; i <= (axes + 1 < lines ? cubes : 0); ++i, ++s[last]) {
                if (needs_label(s) || (sample_ && axes + 1 == lines))
                    go(s, std::exchange(starts, false));
            }
        }
        for (; cubes > 0; --cubes, ++base[last]) {
            if (sample_) sample_->enter(1, weight_);
            go(grid_.corner(base, top), std::exchange(starts, false));
            add_cube(base);
        }
    }

public:
    std::vector<Declined> declined;

    Mesh(const Patch& patch, Walk& walk, Poll& poll, Sample* sample = nullptr, double weight = 0)
        : patch_(patch),
          grid_(patch.grid),
          e_(grid_.e),
          walk_(walk),
          sample_(sample),
          weight_(weight),
          anchor_(walk.fields(), patch.m, patch.basis, poll),
          frame_(anchor_),
          corners_(std::size_t{1} << (e_ - 1)) {
        walk.load_all(patch.gamma, anchor_.gamma);
        walk.load_all(patch.beta, anchor_.beta);
        walk.load_all(patch.rest, rest_);
    }

    void add() {
        for (auto [base, cubes] : patch_.runs) {
            do {
                const Word length = std::min(cubes, grid_.size - base[e_ - 2]);
                add_line(base, length);
                cubes -= length;
            } while (cubes > 0 && grid_.next_line(base));
        }
        walk_.close(patch_.weight);
    }
};

}  // namespace fdsum
