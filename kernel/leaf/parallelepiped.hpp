// Stops the tree on a cone's rays (tree/rays.hpp). The cone is m unimodular ones on its own rays,
// with their apexes at the points of the lattice in f + [0, m)^d.
//
// With E the exponent of the group, those points are m/E times the u = g + (h + k a - g mod E), for
// g = ceil(f E/m). E times the exponent of such a point is E beta + c.u.
// Cost: about 3 d/2 operations for each point and value.
#pragma once

#include "leaf/group.hpp"
#include "leaf/todd.hpp"
#include "poll.hpp"
#include "tree/totals.hpp"

namespace fdsum {

class Parallelepiped {
    std::vector<Lanes> exponents_, powers_;

    void list(const Field field, const Node& node, const Group& group, const Word* apex,
              const Lanes* c, const Lanes* rays, Lanes beta) {
        const int d = node.d;
        const Word E = group.exponent(), unit = node.m / E;
        const Word* a = group.generator(0);
        const Lanes step = field.sum(d, [&](int j) { return field.mul(c[j], field.of(a[j])); });
        exponents_.resize(node.m);
        Lanes* out = exponents_.data();
        for (Word coset = 0; coset < unit; ++coset) {
            Row h, rest;
            group.coset(coset, h.data());
            Lanes exponent = field.sum(d + 1, [&](int j) {
                if (j == d) return field.mul(beta, field.of(E));
                const Word g = (apex[j] + unit - 1) / unit;
                rest[j] = mod(h[j] - g, E);
                return field.mul(c[j], field.of(g + rest[j]));
            });
            for (Word k = 0; k < E; ++k) {
                *out++ = exponent;
                Lanes change = step;
                for (int j = 0; j < d; ++j) {
                    const Word wraps = -Word((rest[j] += a[j]) >= E);
                    rest[j] -= E & wraps;
                    change -= (Lanes)((Bits)rays[j] & Unsigned(wraps));
                    if (j % 16 == 15) change = field.reduce(change);
                }
                exponent = field.reduce(exponent + change);
            }
        }
    }

public:
    void add(const Node& node, const Group& group, int sign, const std::vector<Field>& fields,
             const std::vector<Todd>& todds, Totals& totals, Poll& poll) {
        const int d = node.d;
        for (std::size_t f = 0; f < fields.size(); ++f) {
            const Field field = fields[f];
            const Lanes* c = &node.c[f * d];
            std::array<Lanes, MAX_D> rays;
            for (int j = 0; j < d; ++j) rays[j] = field.mul(c[j], field.of(group.exponent()));
            Todd::Pole pole;
            todds[f].expand(rays.data(), d, pole);
            const auto listed = [&](std::size_t i) -> std::vector<Lanes>& {
                list(field, node, group, &node.points[i * d], c, rays.data(),
                     node.beta[f * node.count + i]);
                poll(node.m * d);
                return exponents_;
            };
            const auto value = [&](std::size_t i) { return todds[f].numerators(pole, listed(i)); };
            const auto expand = [&](std::size_t i, Todd::Powers& E) {
                todds[f].series(pole, listed(i), powers_, E);
            };
            totals.add(node, f, pole.denominator * double(sign), d, value, expand,
                       group.exponent());
        }
    }
};

}  // namespace fdsum
