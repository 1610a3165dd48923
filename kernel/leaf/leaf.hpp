// Stops the tree at a small index. m F is a sum over the m characters of a node's group, of
//
//     [t^0] exp(beta t) chi(-x) / prod_j (1 - chi(e_j) exp(c_j t)),   x a point of the coset.
//
// Sort the characters by the set S of factors that vanish. Those with one S are the characters of a
// subgroup, a flat, at which no further factor vanishes. Their sum is:
//   for an empty S,  N/D for an integer N, whatever c is (tangents.hpp, roots.hpp);
//   for S = {j},     ((2 beta - sum_i c_i) N + sum_i c_i N_i) / (-2 c_j D)  (roots.hpp);
//   for every j,     the value of the orthant, which the walk adds (todd.hpp);
//   for any S,       an entry of a table (series_table.hpp).
// The integers N are summed in doubles, and rounded only where the error is proved to be under 1/2.
#pragma once

#include "leaf/series_table.hpp"
#include "leaf/tangents.hpp"
#include "tree/sample.hpp"
#include "tree/totals.hpp"

namespace fdsum {

class Leaf {
    static constexpr double SHORT_TABLE = 1e5;  // the work of one that a sample runs whole
    static constexpr double FLAT_WORK = 16;     // finding a flat, for each factor

    struct Flat {
        Group group;
        double D;               // 0 where a table gives the sum
        std::vector<double> N;  // for each value: N, and the N_i of a pole
    };

    const std::vector<Field>& fields_;
    const std::vector<Todd>& todds_;
    Poll& poll_;
    Sample* const sample_;
    std::vector<Flat> flats_;  // the first is the whole group
    std::size_t flat_count_;
    RootSum roots_;
    TangentSum tangents_;
    SeriesTable table_;

    static bool takes_tangents(const Group& group) {
        return group.zeros == 0 && group.exponent() >= TangentSum::SHORTEST;
    }

    double table_work(const Group& group) const {
        const int s = group.zero_count();
        if (s >= 32 || group.order * (s + 1) > SeriesTable::MOST_ENTRIES) return HUGE_VAL;
        return double(fields_.size()) * SeriesTable::work(group.order, group.d, s);
    }

    // Chooses between doubles and a table. Returns the work, of which the tangents' is free.
    double plan(Flat& flat, std::size_t count) const {
        const Group& group = flat.group;
        const int s = group.zero_count();
        const bool fast = takes_tangents(group);
        const double sines =
            double(group.order * (group.d + count)) * (fast ? 1 / 16.0 : (s + 1) / 2.0);
        flat.D =
            s > 1 || table_work(group) < sines ? 0 : denominator_bound(group.exponent(), group.d);
        if (flat.D > 0x1p46 || group.d > MAX_D_IN_DOUBLES) flat.D = 0;
        return flat.D == 0 ? table_work(group) : fast ? 0 : sines;
    }

    // Lists and plans the flats, unless they would use up the budget.
    bool find_flats(std::size_t count, double& budget) {
        flat_count_ = 1;
        for (std::size_t i = 0; i < flat_count_; ++i) {
            const int d = flats_[i].group.d;
            if ((budget -= plan(flats_[i], count) + FLAT_WORK * d) < 0) return false;
            for (int j = 0; j < d; ++j) {
                if (flat_count_ == flats_.size()) flats_.emplace_back();
                Group& found = flats_[flat_count_].group;
                if (flats_[i].group.is_zero(j) || !found.become_kernel(flats_[i].group, j))
                    continue;
                const auto same = [&](const Flat& flat) { return flat.group.zeros == found.zeros; };
                flat_count_ += std::none_of(flats_.begin(), flats_.begin() + flat_count_, same);
            }
        }
        return true;
    }

    // D times the two errors is under 0.49. Each error includes the two roundings that are made
    // here: that of adding the two sums, and that of the product with D. They are bounds of first
    // order, but no term is off by 2^-24 of itself, so the higher orders and the roundings of the
    // bounds themselves add less than 2^-20. An error is at least 48 u times the sum of its |W|, so
    // |N| < 0.49/(48 u) + 1 < 2^47, and ROUNDER then gives the nearest integer.
    bool sum_in_doubles(Flat& flat, const Node& node, double budget) {
        const Group& group = flat.group;
        const bool fast = takes_tangents(group);
        const double share = fast ? 0.2 : 0, most = budget / double(group.d + node.count);
        roots_.start(group);
        if (!fast) roots_.append_all(group);
        if (fast && !tangents_.prepare(group, share / flat.D, roots_, most, poll_)) return false;
        if (!(roots_.error() * flat.D < 0.49 - share)) return false;

        const int width = roots_.width();
        flat.N.resize(node.count * width);
        for (std::size_t i = 0; i < node.count; ++i) {
            double* N = &flat.N[i * width];
            roots_.sums(&node.points[i * node.d], N);
            if (fast) N[0] += tangents_.sum(&node.points[i * node.d]);
            for (int k = 0; k < width; ++k) N[k] = (N[k] * flat.D + ROUNDER) - ROUNDER;
            poll_(group.order / 8);
        }
        return true;
    }

    void add_sums(const Flat& flat, const Node& node, double m, Totals& totals) const {
        const int d = node.d;
        for (std::size_t f = 0; f < fields_.size(); ++f) {
            const Field field = fields_[f];
            const Lanes below = std::abs(m) * flat.D < 0x1p46 ? splat(m * flat.D)
                                                              : field.mul(splat(m), splat(flat.D));
            if (flat.group.zeros == 0) {
                const auto value = [&](std::size_t i) { return splat(flat.N[i]); };
                const auto expand = [&](std::size_t i, Todd::Powers& E) { E[0] = value(i); };
                totals.add(node, f, below, 0, value, expand);
                continue;
            }
            const Lanes* c = &node.c[f * d];
            const Lanes pole = field.mul(below, -2 * c[__builtin_ctzll(flat.group.zeros)]);
            const auto value = [&](std::size_t i) {
                const double* N = &flat.N[i * (d + 1)];
                Lanes sum = field.mul(2 * node.beta[f * node.count + i], splat(N[0]));
                for (int j = 0; j < d; ++j) sum += field.mul(c[j], splat(N[j + 1] - N[0]));
                return field.reduce(sum);
            };
            totals.add(node, f, pole, 1, value, [&](std::size_t i, Todd::Powers& E) {
                E[0] = splat(flat.N[i * (d + 1)]), E[1] = value(i);
            });
        }
    }

    void add_table(const Group& group, const Node& node, double m, Totals& totals) {
        const int d = node.d, s = group.zero_count();
        if (sample_ && table_work(group) > SHORT_TABLE) {  // only the time is wanted
            return sample_->count_passes(double(fields_.size()) * (d - s), group.order, s, [&] {
                table_.start(group, 1);
                table_.fill(0, todds_[0], node.c.data(), poll_);
            });
        }
        table_.start(group);
        for (std::size_t f = 0; f < fields_.size(); ++f) {
            const Lanes* c = &node.c[f * d];
            std::array<Lanes, MAX_D> vanishing;
            for (int j = 0, k = 0; j < d; ++j) {
                if (group.is_zero(j)) vanishing[k++] = c[j];
            }
            Todd::Pole pole;
            todds_[f].expand(vanishing.data(), s, pole);
            table_.fill(f, todds_[f], c, poll_);
            const Lanes* beta = &node.beta[f * node.count];
            const auto value = [&](std::size_t i) {
                return todds_[f].numerator(pole, beta[i], table_.at(&node.points[i * d]));
            };
            const auto expand = [&](std::size_t i, Todd::Powers& E) {
                todds_[f].series(pole, beta[i], table_.at(&node.points[i * d]), E);
            };
            totals.add(node, f, fields_[f].mul(pole.denominator, splat(m)), s, value, expand);
        }
    }

public:
    Leaf(const std::vector<Field>& fields, const std::vector<Todd>& todds, Poll& poll,
         Sample* sample)
        : fields_(fields), todds_(todds), poll_(poll), sample_(sample), flats_(2), table_(fields) {}

    // For 1 < m <= MAX_STOP.
    const Group& start(const Node& node) {
        std::array<Row, MAX_D> rows;
        for (int k = 0; k < node.d; ++k)
            std::copy_n(node.basis.rows[k].begin(), node.d, rows[k].begin());
        flats_[0].group.generate(node.d, rows.data(), node.d, node.m, node.m);
        return flats_[0].group;
    }

    // Adds sign/m times the sum over all characters but the trivial one. Returns false, and adds
    // nothing, where that would take more work than the budget.
    bool add(const Node& node, int sign, double budget, Totals& totals) {
        if (!find_flats(node.count, budget)) return false;
        for (std::size_t i = 0; i < flat_count_; ++i) {
            Flat& flat = flats_[i];
            if (flat.D == 0 || sum_in_doubles(flat, node, budget)) continue;
            flat.D = 0;
            if ((budget -= table_work(flat.group)) < 0) return false;
        }
        const double m = double(sign * node.m);
        for (std::size_t i = 0; i < flat_count_; ++i) {
            const Flat& flat = flats_[i];
            flat.D > 0 ? add_sums(flat, node, m, totals) : add_table(flat.group, node, m, totals);
        }
        return true;
    }
};

}  // namespace fdsum
