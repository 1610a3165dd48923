// A reduced basis b_k of a node's lattice, which follows the weights from point to point.
//
// On the coset, z_k = (b_k.x - phi_k)/m are coordinates in Z^e, and the exponent of a point is
// beta + gamma.z. With 0 <= phi_k < m, the cells nearby have only small numbers in these
// coordinates. To compare two frames, each z_k is also kept as a function of the first frame's,
// modulo 2^64.
#pragma once

#include "arith/field.hpp"
#include "arith/lll.hpp"
#include "mesh/grid.hpp"
#include "poll.hpp"

namespace fdsum {

// An affine function on the coset: e coefficients, and then a constant for each value.
using Wrapped = std::vector<Unsigned>;  // modulo 2^64
using Exact = std::vector<Integer>;     // a vector v of the lattice, and v.x at the point z = 0

struct Frame {
    static constexpr int MOST = MAX_RANK;
    static constexpr bool HAS_EXPONENTS = true;

    const std::vector<Field>* fields;
    const Integer* m;
    Poll* poll;
    int d;  // the rank e
    std::size_t count;
    std::array<Exact, MAX_RANK> rows;
    std::array<Wrapped, MAX_RANK> global;
    std::array<std::array<Unsigned, MAX_RANK>, MAX_RANK> inverse{};  // of `global`, by columns
    std::vector<Lanes> gamma, beta;                                  // laid out as a node's are
    std::array<Word, MAX_RANK> weights{};                            // as powers of 2
    int orientation = 1;                                             // the sign of det b

    // For a basis with a positive determinant. The caller fills in gamma and beta.
    Frame(const std::vector<Field>& all, const Integer& modulus, const std::vector<Exact>& basis,
          Poll& caller)
        : fields(&all),
          m(&modulus),
          poll(&caller),
          d(int(basis.size())),
          count(basis[0].size() - d) {
        for (int k = 0; k < d; ++k) {
            rows[k] = basis[k];
            global[k].resize(d + count);
            global[k][k] = inverse[k][k] = 1;
        }
    }

    void move_to(const Grid& grid, const Point& s) {
        for (int j = 0; j < d; ++j) weights[j] = grid.weight(s, j);
        lll(*this, 1024 * d * d * (Word(m->size()) + grid.span / 64));
        for (int k = 0; k < d; ++k) {
            for (std::size_t i = 0; i < count; ++i) {
                rows[k][d + i].reduce(*m, [&](Multiple q) {  // z_k rises by q
                    global[k][d + i] += q.wrapped();
                    add_gamma(beta.data() + i, count, k, -q);
                });
            }
            (*poll)(count*(m->size() + fields->size()));
        }
    }

    // The largest entry is in [1, 2). Each is off by under 4 u of itself, or by 2^-399.
    Word approximate(int k, double* out) const {
        std::array<Approximation, MAX_RANK> entries;
        Word top = INT64_MIN;
        for (int j = 0; j < d; ++j) {
            entries[j] = rows[k][j].approximation();
            top = std::max(top, entries[j].exponent += weights[j]);
        }
        for (int j = 0; j < d; ++j) {
            const Word e = entries[j].exponent - top;
            out[j] = e < -400 ? 0 : scaled(entries[j].fraction, e);
        }
        return top;
    }

    bool subtract(int k, int j, Multiple x) {
        for (std::size_t i = 0; i < d + count; ++i) {
            rows[k][i].add(rows[j][i], -x);
            global[k][i] -= x.wrapped() * global[j][i];
        }
        for (int i = 0; i < d; ++i) inverse[j][i] += x.wrapped() * inverse[k][i];
        add_gamma(gamma.data() + j, d, k, x);
        (*poll)((d + count) * m->size() + fields->size());
        return true;
    }

    void swap(int k) {
        std::swap(rows[k], rows[k - 1]);
        std::swap(global[k], global[k - 1]);
        std::swap(inverse[k], inverse[k - 1]);
        for (std::size_t f = 0; f < fields->size(); ++f)
            std::swap(gamma[f * d + k], gamma[f * d + k - 1]);
        orientation = -orientation;
    }

private:
    // Adds x gamma_k to out[f stride], in each field f.
    void add_gamma(Lanes* out, std::size_t stride, int k, Multiple x) const {
        for (std::size_t f = 0; f < fields->size(); ++f) {
            const Field& field = (*fields)[f];
            out[f * stride] =
                field.reduce(out[f * stride] + field.mul(gamma[f * d + k], field.of(x.x, x.shift)));
        }
    }
};

}  // namespace fdsum
