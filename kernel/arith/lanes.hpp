// A vector of doubles, as wide as the instruction set that this module is compiled for.
// Everything that differs between the portable and the vector modules is in this file.
#pragma once

#include <cfenv>
#include <cfloat>

#include "arith/words.hpp"

#if defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
#endif

// The method 16 differs from 0 only for half precision. CMake compiles this file to test a
// compiler.
#if defined(__FAST_MATH__) || (FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16)
#error "The kernel's proofs need IEEE doubles, rounded once per operation."
#endif

namespace fdsum {

#if defined(__AVX512F__) && defined(__FMA__)
constexpr int WIDTH = 8;
#elif defined(__AVX2__) && defined(__FMA__)
constexpr int WIDTH = 4;
#else
constexpr int WIDTH = 2;
#endif

typedef double Lanes __attribute__((vector_size(8 * WIDTH)));
typedef Unsigned Bits __attribute__((vector_size(8 * WIDTH)));

inline Lanes splat(double x) { return x - Lanes{}; }

// x y + z. It is rounded once where FUSED holds, and twice elsewhere.
#if defined(__AVX512F__) && defined(__FMA__)
constexpr bool FUSED = true;
inline Lanes mul_add(Lanes x, Lanes y, Lanes z) { return _mm512_fmadd_pd(x, y, z); }
#elif defined(__AVX2__) && defined(__FMA__)
constexpr bool FUSED = true;
inline Lanes mul_add(Lanes x, Lanes y, Lanes z) { return _mm256_fmadd_pd(x, y, z); }
#elif defined(__FP_FAST_FMA) || defined(__ARM_FEATURE_FMA)
constexpr bool FUSED = true;
inline Lanes mul_add(Lanes x, Lanes y, Lanes z) {
    return Lanes{__builtin_fma(x[0], y[0], z[0]), __builtin_fma(x[1], y[1], z[1])};
}
#else
constexpr bool FUSED = false;
inline Lanes mul_add(Lanes x, Lanes y, Lanes z) { return x * y + z; }
#endif

// Adding ROUNDER to |x| < 2^51 rounds x to an integer, whose parity is then the lowest bit.
constexpr double ROUNDER = 0x1.8p52;

inline Lanes nearest_product(Lanes x, Lanes y) { return mul_add(x, y, splat(ROUNDER)) - ROUNDER; }

inline Lanes magnitude(Lanes x) { return (Lanes)((Bits)x & ~(Bits)splat(-0.0)); }

inline Lanes least(Lanes x, Lanes y) { return x < y ? x : y; }

inline Lanes square_root(Lanes x) {
    for (int i = 0; i < WIDTH; ++i) x[i] = __builtin_sqrt(x[i]);
    return x;
}

// The lanes in which x < limit, as bits.
inline unsigned lanes_below(Lanes x, Lanes limit) {
#if defined(__AVX512F__) && defined(__FMA__)
    return _mm512_cmp_pd_mask(x, limit, _CMP_LT_OQ);
#elif defined(__AVX2__) && defined(__FMA__)
    return unsigned(_mm256_movemask_pd((Lanes)(x < limit)));
#else
    return unsigned(x[0] < limit[0]) | unsigned(x[1] < limit[1]) << 1;
#endif
}

inline double sum_of(Lanes x) {
    double sum = x[0];
#pragma GCC unroll 8
    for (int i = 1; i < WIDTH; ++i) sum += x[i];
    return sum;
}

// 0, 1, ..., WIDTH - 1.
inline Lanes counting() {
    Lanes k{};
#pragma GCC unroll 8
    for (int i = 0; i < WIDTH; ++i) k[i] = i;
    return k;
}

// Writes gcd(m, x_j) for j < d, where 0 <= x_j < m <= 2^50. Euclid's algorithm runs in all lanes at
// once, and so waits on no branch. Any integer quotient keeps the gcd, and each step is exact.
inline void gcds(Word m, const Word* x, int d, Word* out) {
    for (int first = 0; first < d; first += WIDTH) {
        const int count = std::min(WIDTH, d - first);
        Lanes larger = splat(double(m)), smaller{};
        for (int i = 0; i < count; ++i) smaller[i] = double(x[first + i]);
        while (lanes_below(Lanes{}, smaller)) {
            const Lanes divisor = smaller == 0 ? larger : smaller;
            smaller = magnitude(larger - (larger / divisor + ROUNDER - ROUNDER) * divisor);
            larger = divisor;
        }
        for (int i = 0; i < count; ++i) out[first + i] = Word(larger[i]);
    }
}

// The proofs assume rounding to nearest. Interval libraries in the host may have set another mode.
class RoundToNearest {
    const int saved_ = std::fegetround();

public:
    RoundToNearest() { std::fesetround(FE_TONEAREST); }
    ~RoundToNearest() { std::fesetround(saved_); }
};

}  // namespace fdsum
