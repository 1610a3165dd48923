// The step on a cone's rays (`fdsum.engine.rays`). There the basis spans the lattice of the points
// y themselves, in coordinates in which the rays are m e_j, and `points` holds the apex f:
//
//     F = [t^0] sum exp(t (beta + c.y/m)),  over the y of the lattice with y >= f.
#pragma once

#include "tree/node.hpp"

namespace fdsum {

// Takes a vector of the lattice with entries up to m/2, and reverses the rays at which it is
// negative. Returns the sign with which the children add up to this node.
inline int turn_rays(Node& node, std::size_t fields, const Row& vector) {
    const int d = node.d;
    int sign = 1;
    for (int j = 0; j < d; ++j) {
        node.r[j] = std::abs(vector[j]);
        if (vector[j] >= 0) continue;
        sign = -sign;
        for (int k = 0; k < d; ++k) node.basis.rows[k][j] = -node.basis.rows[k][j];
        for (std::size_t i = 0; i < node.count; ++i)
            node.points[i * d + j] = 1 - node.points[i * d + j];
        for (std::size_t f = 0; f < fields; ++f) node.c[f * d + j] = -node.c[f * d + j];
    }
    return sign;
}

// Child j has the ray r in the place of m e_j. Its points are those at which j is the first to give
// the least (y_j - f_j)/r_j. Its apex is moved along its rays into [0, q).
inline void become_ray_child(Node& node, const std::vector<Field>& fields, const Node& parent,
                             int j) {
    const int d = node.d;
    const Row& r = parent.r;
    const Word q = node.m = r[j];
    node.follow(fields, parent, parent.m);
    if (q > 1) {
        node.basis.inherit(parent.basis, ExactDivisor(parent.m), r, j);
        for (int k = 0; k < d; ++k) node.basis.rows[k][j] = parent.basis.rows[k][j];
    }
    for (std::size_t f = 0; f < fields.size(); ++f) {
        const Field field = fields[f];
        const Lanes m = field.of(parent.m), *c = &parent.c[f * d];
        for (int k = 0; k < d; ++k) node.c[f * d + k] = field.mul(c[k], m);
        node.c[f * d + j] = field.sum(d, [&](int k) { return field.mul(c[k], field.of(r[k])); });
    }
    for (std::size_t i = 0; i < node.count; ++i) {
        const Word* apex = &parent.points[i * d];
        Row moves;
        for (int k = 0; k < d; ++k) {
            const Wide gap = Wide(apex[j]) * r[k] - Wide(apex[k]) * q - (k < j && r[k] > 0);
            const Word bound = k == j ? apex[j] : -floor_quotient(gap, parent.m);  // at most m
            moves[k] = floor_quotient(bound, q);
            node.points[i * d + k] = bound - moves[k] * q;
        }
        for (std::size_t f = 0; f < fields.size(); ++f) {
            const Field field = fields[f];
            node.beta[f * node.count + i] = field.sum(d + 1, [&](int k) {
                return k < d ? field.mul(node.c[f * d + k], field.of(moves[k]))
                             : field.mul(parent.beta[f * node.count + i], field.of(parent.m));
            });
        }
    }
}

}  // namespace fdsum
