// The sums of roots.hpp modulo primes, for the leaves that doubles cannot prove.
// It is the recurrence of table.hpp. Cost: about 3 m d additions.
#pragma once

#include "field.hpp"
#include "pulse.hpp"

namespace fdsum {

// Makes s[n] the sum of xi^(kn) / prod_j (1 - xi^(k a_j)) over the k at which no factor vanishes.
inline void residue_table(const Field field, Word m, const Row& a, int d, std::vector<Lanes>& s,
                          Pulse& pulse) {
    const Lanes inverse = field.inverse(splat(double(m)));  // m is smaller than the primes
    s.assign(m, splat(-1));
    s[0] += double(m);
    for (int j = 0; j < d; ++j) {
        const Word x = mod(a[j], m), cycles = gcd(x, m);
        const Lanes per_entry = field.mul(inverse, splat(double(cycles)));
        for (Word first = 0; first < cycles; ++first) {
            Lanes sum{}, running{};
            if (cycles > 1) {  // the mean of the whole table is 0 already
                for (Word n = first; n < m; n += cycles) sum = field.reduce(sum + s[n]);
            }
            Lanes mean = field.mul(sum, per_entry);
            sum = Lanes{};
            const auto next = [=](Word n) { return n - x + (n < x ? m : 0); };
            Word ahead = mod(first - AHEAD * x, m);
            for (Word i = 0, n = first; i < m; i += cycles, n = next(n), ahead = next(ahead)) {
                __builtin_prefetch(&s[ahead], 1);
                s[n] = running = field.reduce(running + (s[n] - mean));
                sum = field.reduce(sum + running);
            }
            mean = field.mul(sum, per_entry);
            for (Word n = first; n < m; n += cycles) s[n] = field.reduce(s[n] - mean);
        }
        pulse.beat(m);
    }
}

}  // namespace fdsum
