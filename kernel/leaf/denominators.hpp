// The denominators of a sum of terms W over the characters at which no factor vanishes.
//
// 1 - z is a unit unless the order of z is a power p^k of a prime, and then its valuation at p is
// 1/phi(p^k). So with d factors, D = prod over primes p | m of p^floor(d/(p-1)) is a denominator.
//
// That is far too large for most characters. Let q be the largest power of p with phi(q) <= d. If
// chi(e_j)^q != 1 for every j, the term's valuation at p is above -1. A sum of such terms that is
// closed under the Galois group is rational, so it has no p below it. Now chi(e_j)^q = 1 puts
// chi^q in a flat, or makes it trivial. So the order of chi divides q times that flat's exponent.
// Without these few subgroups, the sum is an integer.
#pragma once

#include <map>

#include "leaf/flats.hpp"

namespace fdsum {

// Calls visit(p) for each prime p | m with p - 1 <= d.
template <typename Visit>
void for_each_small_prime(Word m, int d, Visit visit) {
    for (Word p = 2; p <= d + 1 && m > 1; p += 1 + p % 2) {
        if (mod(m, p) != 0) continue;
        visit(p);
        while (mod(m, p) == 0) m /= p;
    }
}

// D for a group of exponent m. It is exact if it is below 2^53.
inline double denominator_bound(Word m, int d) {
    double bound = 1;
    for_each_small_prime(m, d, [&](Word p) {
        for (Word e = p - 1; e <= d; e += p - 1) bound *= double(p);
    });
    return bound;
}

// The union of those subgroups, for a group with no zeros. Its indicator is the sum of
// coefficient * [chi^n = 1] over these {n: coefficient}, as in `fdsum.arith.unity.unite`.
inline std::map<Word, Word> fractional_part(const Flats& flats) {
    const Group& whole = flats[0];
    std::map<Word, Word> united;
    const auto unite = [&](Word n) {
        for (const auto& [g, coefficient] : std::map(united)) united[gcd(g, n)] -= coefficient;
        united[n] += 1;
        for (auto at = united.begin(); at != united.end();) {
            at = at->second == 0 ? united.erase(at) : std::next(at);
        }
    };
    for_each_small_prime(whole.exponent(), whole.d, [&](Word p) {
        Word q = p;
        while (q * (p - 1) <= whole.d) q *= p;
        unite(gcd(whole.exponent(), q));
        for (std::size_t i = 1; i < flats.size(); ++i) {
            unite(gcd(whole.exponent(), q * flats[i].exponent()));
        }
    });
    return united;
}

}  // namespace fdsum
