// Two recurrences over an array of integers of a fixed number of 64-bit limbs.
//
// The integers are little-endian, in two's complement. The caller bounds every value and picks the
// number of limbs, so the arithmetic modulo 2^(64 limbs) is exact.
#pragma once

#include <vector>

#include "arith/words.hpp"
#include "poll.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace fdsum {

inline Unsigned add_with_carry(Unsigned x, Unsigned y, unsigned char& carry) {
#if defined(__x86_64__)
    unsigned long long sum;
    carry = _addcarry_u64(carry, x, y, &sum);
#else
    const UnsignedWide sum = UnsignedWide(x) + y + carry;
    carry = sum >> 64;
#endif
    return Unsigned(sum);
}

// LIMBS is the width where it is known at compile time, which keeps the sums in registers, or 0.
template <int LIMBS>
class Table {
    using Value =
        std::conditional_t<LIMBS == 0, std::vector<Unsigned>, std::array<Unsigned, LIMBS>>;

    static constexpr Word CHUNK = 1 << 12;  // entries between two polls

    Unsigned* data_;
    Word size_;
    int limbs_;
    Poll& poll_;

    int limbs() const { return LIMBS ? LIMBS : limbs_; }
    Unsigned* entry(Word n) const { return data_ + n * limbs(); }

    Value zero() const {
        if constexpr (LIMBS == 0)
            return Value(limbs_);
        else
            return Value{};
    }

    // x += y, or x -= y if SUBTRACT.
    template <bool SUBTRACT = false>
    void add(Unsigned* x, const Unsigned* y) const {
        unsigned char carry = SUBTRACT;
#pragma GCC unroll 4
        for (int i = 0, count = limbs(); i < count; ++i) {
            x[i] = add_with_carry(x[i], SUBTRACT ? ~y[i] : y[i], carry);
        }
    }

    // x / divisor, which must be an integer.
    Value quotient(Value x, Word divisor) const {
        const auto negated = [&](const Value& y) {
            Value result = zero();
            add<true>(result.data(), y.data());
            return result;
        };
        const bool negative = x.back() >> 63;
        if (negative) x = negated(x);
        UnsignedWide rest = 0;
        for (int i = limbs() - 1; i >= 0; --i) {
            rest = rest << 64 | x[i];
            x[i] = Unsigned(rest / divisor);
            rest %= divisor;
        }
        return negative ? negated(x) : x;
    }

    // Visits `length` entries, from n in steps of x.
    template <typename Visit>
    void cycle(Word n, Word x, Word length, Visit visit) const {
        const Word size = size_;
        const auto next = [=](Word k) { return k + x - (k + x >= size ? size : 0); };
        for (Word ahead = length > AHEAD ? (n + AHEAD * x) % size : n; length > 0;
             length -= CHUNK) {
            const Word chunk = std::min(length, CHUNK);
            for (Word i = 0; i < chunk; ++i, n = next(n), ahead = next(ahead)) {
                __builtin_prefetch(entry(ahead), 1);
                __builtin_prefetch(entry(ahead + 1) - 1, 1);
                visit(entry(n));
            }
            poll_(chunk * limbs());
        }
    }

    // Replaces s by the u with u_n - u_{n+x} = s_n - mean(s) and mean(u) = 0, on each cycle of x.
    void divide(Word x) const {
        const Word cycles = gcd(x, size_), length = size_ / cycles;
        const Word stride = cycles % size_;  // visits a cycle in the order of memory
        for (Word first = 0; first < cycles; ++first) {
            const auto subtract_mean = [&](const Value& sum) {
                const Value mean = quotient(sum, length);
                cycle(first, stride, length, [&](Unsigned* s) { add<true>(s, mean.data()); });
            };
            if (cycles > 1) {  // the mean of the whole table is 0 already
                Value sum = zero();
                cycle(first, stride, length, [&](Unsigned* s) { add(sum.data(), s); });
                subtract_mean(sum);
            }
            // Backwards, u_n = u_{n+x} + s_n is a running sum.
            Value running = zero(), sum = zero();
            cycle(first, size_ - x, length, [&](Unsigned* s) {
                add(running.data(), s);
                std::copy_n(running.begin(), limbs(), s);
                add(sum.data(), running.data());
            });
            subtract_mean(sum);
        }
    }

public:
    Table(Unsigned* data, Word size, int limbs, Poll& poll)
        : data_(data), size_(size), limbs_(limbs), poll_(poll) {}

    // From D in entry 0 and zeros elsewhere, to size D s_n(a; size) in entry n, for a_j in [0,
    // size).
    void period(const std::vector<Word>& a) const {
        Value D = zero();
        std::copy_n(entry(0), limbs(), D.begin());
        cycle(1 % size_, 1, size_ - 1,
              [&](Unsigned* s) {  // with no factors, s_n = [size | n] - 1/size
                  add<true>(s, D.data());
                  add(entry(0), D.data());
              });
        add<true>(entry(0), D.data());
        for (std::size_t j = 0; j < a.size(); ++j) {
            poll_.done = double(j) / double(a.size());
            divide(a[j]);
        }
    }

    // Multiplies the power series in the table by 1 / prod_j (1 - z^(a_j)), for 0 < |a_j| <
    // size. A negative a_j stands for a factor 1 - z^|a_j| of the numerator.
    void count(const std::vector<Word>& a) const {
        for (std::size_t j = 0; j < a.size(); ++j) {
            poll_.done = double(j) / double(a.size());
            const Word back = a[j] * limbs();
            if (a[j] > 0) {
                cycle(a[j], 1, size_ - a[j], [&](Unsigned* s) { add(s, s - back); });
            } else {
                cycle(size_ - 1, size_ - 1, size_ + a[j],
                      [&](Unsigned* s) { add<true>(s, s + back); });
            }
        }
    }
};

template <typename Action>
void with_table(Unsigned* data, Word size, int limbs, Poll& poll, Action action) {
    switch (limbs) {
        case 1:
            return action(Table<1>(data, size, limbs, poll));
        case 2:
            return action(Table<2>(data, size, limbs, poll));
        case 3:
            return action(Table<3>(data, size, limbs, poll));
        case 4:
            return action(Table<4>(data, size, limbs, poll));
        default:
            return action(Table<0>(data, size, limbs, poll));
    }
}

}  // namespace fdsum
