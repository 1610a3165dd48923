// Exact arithmetic modulo primes in (2^47, 2^48), one prime to a lane.
//
// A residue is an integer x with |x| <= p, held in a double. A product has |x| <= 7p/8, so a sum
// of up to 32 products is exact; `reduce` makes it a residue again. `reduce`, `mul` and `sum` hold
// for any modulus below 2^48, and `inverse` for any such prime.
#pragma once

#include <vector>

#include "arith/integer.hpp"
#include "arith/lanes.hpp"

namespace fdsum {

constexpr int PRIME_BITS = 48;

struct Field {
    Lanes p, reciprocal;

    // For an integer |x| < 2^53 - p.
    Lanes reduce(Lanes x) const { return mul_add(-nearest_product(x, reciprocal), p, x); }

    // For integers with |x y| <= 4 p^2: each factor may be a sum of two residues.
    // The quotient is below 2^50 and carries three roundings, so it is off by under 1/2 + 3/8,
    // and the remainder is a residue.
    Lanes mul(Lanes x, Lanes y) const {
        const Lanes high = x * y;
        const Lanes q = nearest_product(high, reciprocal);
        if constexpr (FUSED) {
            return mul_add(-q, p, high) + mul_add(x, y, -high);  // both parts are exact
        } else {
            const auto word = [](double v) { return Unsigned(Word(v)); };
            Lanes r{};
            for (int i = 0; i < WIDTH; ++i) {  // the remainder is small, so mod 2^64 determines it
                r[i] = double(Word(word(x[i]) * word(y[i]) - word(q[i]) * word(p[i])));
            }
            return r;
        }
    }

    // The sum of any number of residues term(0), term(1), ..., as a residue.
    template <typename Term>
    Lanes sum(int count, Term term) const {
        Lanes total{};
        for (int first = 0; first < count; first += 28) {
            for (int i = first; i < std::min(first + 28, count); ++i) total += term(i);
            total = reduce(total);
        }
        return total;
    }

    Lanes of(Word x) const {
        constexpr Word SMALL = Word{1} << (PRIME_BITS - 1);
        if (-SMALL < x && x < SMALL) return splat(double(x));
        return append(splat(double(x >> 32)), std::uint32_t(x));
    }

    Lanes of_wide(Wide x) const {
        if (fits(x)) return of(Word(x));
        return append(append(of(Word(x >> 64)), std::uint32_t(x >> 32)), std::uint32_t(x));
    }

    // x 2^32 + digit.
    Lanes append(Lanes x, std::uint32_t digit) const {
        return reduce(mul(x, splat(0x1p32)) + double(digit));
    }

    // x 2^shift.
    Lanes of(Word x, Word shift) const {
        Lanes result = of(x);
        for (Lanes power = splat(2); shift > 0; shift >>= 1, power = mul(power, power)) {
            if (shift & 1) result = mul(result, power);
        }
        return result;
    }

    // x^(p-2): the inverse, or 0 where there is none.
    Lanes inverse(Lanes x) const {
        Bits exponent = (Bits)(p - 2 + 0x1p52);  // the low 52 bits hold the integer
        Lanes power = splat(1);
        for (int bit = 0; bit < PRIME_BITS; ++bit, exponent >>= 1) {
            power = mul(power, (exponent & 1) != 0 ? x : splat(1));
            x = mul(x, x);
        }
        return power;
    }

    // The representative in [0, p) of one lane.
    Word canonical(Lanes x, int lane) const { return mod(Word(x[lane]), Word(p[lane])); }
};

// The last block is filled up with copies of the last prime.
inline std::vector<Field> make_fields(const std::vector<Word>& primes) {
    std::vector<Field> fields((primes.size() + WIDTH - 1) / WIDTH);
    for (std::size_t i = 0; i < fields.size() * WIDTH; ++i) {
        fields[i / WIDTH].p[i % WIDTH] = double(primes[std::min(i, primes.size() - 1)]);
    }
    for (Field& field : fields) field.reciprocal = 1 / field.p;
    return fields;
}

// Writes x in field f to out[f stride].
inline void load(const std::vector<Field>& fields, const Integer& x, Lanes* out,
                 std::size_t stride) {
    std::size_t i = x.size() - 1;
    for (std::size_t f = 0; f < fields.size(); ++f) out[f * stride] = fields[f].of(Word(x.limb(i)));
    while (i-- > 0) {
        for (const int shift : {32, 0}) {
            const auto digit = std::uint32_t(x.limb(i) >> shift);
            for (std::size_t f = 0; f < fields.size(); ++f) {
                out[f * stride] = fields[f].append(out[f * stride], digit);
            }
        }
    }
}

// One running sum for each n, over a common denominator, so that the whole tree costs one inverse.
// A denominator that vanishes mod p stays 0 for good, which marks that prime as lost.
struct Fractions {
    std::vector<Lanes> numerators;
    Lanes denominator = splat(1);

    explicit Fractions(std::size_t count) : numerators(count) {}

    // Adds numerator(i) / below to sum i.
    template <typename Numerator>
    void add(const Field& field, Lanes below, Numerator numerator) {
        for (std::size_t i = 0; i < numerators.size(); ++i) {
            numerators[i] = field.reduce(field.mul(numerators[i], below) +
                                         field.mul(numerator(i), denominator));
        }
        denominator = field.mul(denominator, below);
    }
};

}  // namespace fdsum
