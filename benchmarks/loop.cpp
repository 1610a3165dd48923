// The baseline of many_factors.py: a Fourier-Dedekind sum by its definition, in a plain tuned loop.
// It shares no code with the kernel, and takes the widest vectors of the machine that compiles it.
//
// The k below b/2 are laid out in rows of COLUMNS, so that a factor is one addition and one product.
#include <immintrin.h>

#include <cmath>
#include <cstdint>
#include <vector>

#ifdef __AVX512F__
using Vector = double __attribute__((vector_size(64)));
#define FMA _mm512_fmadd_pd
#else
using Vector = double __attribute__((vector_size(32)));
#define FMA _mm256_fmadd_pd
#endif

using Word = std::int64_t;
constexpr int LANES = sizeof(Vector) / 8, CHAINS = 4, COLUMNS = 512, ROWS = 256;

static Vector all(double x) { return x - Vector{}; }
static Word times(Word x, Word y, Word m) { return Word(__int128(x) * y % m); }

static Word power(Word x, Word e, Word p) {
    if (e == 0) return 1;
    const Word half = power(times(x, x, p), e / 2, p);
    return e % 2 ? times(half, x, p) : half;
}

// sum_k |term_k|, in doubles. It uses sin(A + B) = cos A cos B (tan A + tan B).
extern "C" double total_size(Word b, int d, const Word* a) {
    const auto angle = [&](Word k, int j) { return M_PI * double(times(k, a[j], b)) / double(b); };
    const Word rows = (b - 1) / 2 / COLUMNS;
    double total = 0;
    for (Word k = rows * COLUMNS + 1; k < b - rows * COLUMNS; ++k) {
        if (2 * k > b) break;
        double size = 2 * k == b ? 0.5 : 1;
        for (int j = 0; j < d; ++j) size /= 2 * std::fabs(std::sin(angle(k, j)));
        total += size;
    }
    std::vector<Vector> columns(COLUMNS / LANES * d), secants(COLUMNS / LANES, all(1));
    for (int l = 0; l < COLUMNS; ++l) {
        for (int j = 0; j < d; ++j) {
            const double t = std::tan(angle(l + 1, j) - 0.7);
            columns[l / LANES * d + j][l % LANES] = t;
            secants[l / LANES][l % LANES] *= std::sqrt(1 + t * t);
        }
    }
    std::vector<double> tangents(ROWS * d), scales(ROWS);
    for (Word top = 0; top < rows; top += ROWS) {
        const int height = int(std::min<Word>(ROWS, rows - top));
        for (int i = 0; i < height; ++i) {
            scales[i] = 1;
            for (int j = 0; j < d; ++j) {
                const double t = tangents[i * d + j] = std::tan(angle((top + i) * COLUMNS, j) + 0.7);
                scales[i] *= std::sqrt(1 + t * t) / 2;
            }
        }
        for (int v = 0; v < COLUMNS / LANES; v += CHAINS) {
            Vector sums[CHAINS] = {};
            for (int i = 0; i < height; ++i) {
                Vector below[CHAINS] = {all(1), all(1), all(1), all(1)};
                for (int j = 0; j < d; ++j) {
                    for (int q = 0; q < CHAINS; ++q) {
                        below[q] *= columns[(v + q) * d + j] + tangents[i * d + j];
                    }
                }
                for (int q = 0; q < CHAINS; ++q) {
                    sums[q] += scales[i] / (below[q] < 0 ? -below[q] : below[q]);
                }
            }
            for (int q = 0; q < CHAINS; ++q) {
                for (int l = 0; l < LANES; ++l) total += sums[q][l] * secants[v + q][l];
            }
        }
    }
    return 2 * total;
}

// b s_n modulo a prime p < 2^48 in which xi has the order b. It uses 1 - u v = u (1/u - v), and the
// terms k and b - k share their denominator.
extern "C" Word residue(Word p, Word xi, Word n, Word b, int d, const Word* a) {
    const Vector modulus = all(double(p)), reciprocal = 1 / modulus, shift = all(0x1.8p52);
    const auto mul = [=](Vector x, Vector y) {
        const Vector high = x * y;
        return FMA(shift - FMA(high, reciprocal, shift), modulus, high) + FMA(x, y, -high);
    };
    Word sum = 0, numerator = 0, denominator = 1;
    for (int j = 0; j < d; ++j) sum = (sum + a[j]) % b;
    const auto add = [&](Word above, Word below) {
        numerator = (times(numerator, below, p) + times(above, denominator, p)) % p;
        denominator = times(denominator, below, p);
    };

    // Each k carries the d roots of its factors, and the numerators of the two terms.
    const int width = d + 2;
    std::vector<Word> steps(width), row_steps(width), now(width, 1), row(width, 1);
    for (int j = 0; j < width; ++j) {
        const Word forward = j < d ? a[j] : j == d ? n : (sum + b - n) % b;
        const Word down = j < d ? b - a[j] : (forward + b - sum) % b;
        steps[j] = power(xi, forward, p);
        row_steps[j] = power(xi, times(down, COLUMNS, b), p);
    }
    if (d % 2) row[d + 1] = p - 1;
    std::vector<Vector> columns(COLUMNS / LANES * width);
    for (int l = 0; l < COLUMNS; ++l) {
        for (int j = 0; j < width; ++j) {
            columns[l / LANES * width + j][l % LANES] = double(now[j] = times(now[j], steps[j], p));
        }
    }

    const Word rows = (b - 1) / 2 / COLUMNS;
    std::vector<double> table(ROWS * width);
    Vector above[CHAINS] = {}, below[CHAINS] = {all(1), all(1), all(1), all(1)};
    for (Word top = 0; top < rows; top += ROWS) {
        const int height = int(std::min<Word>(ROWS, rows - top));
        for (int i = 0; i < height * width; ++i) {
            table[i] = double(row[i % width]);
            row[i % width] = times(row[i % width], row_steps[i % width], p);
        }
        for (int v = 0; v < COLUMNS / LANES; v += CHAINS) {
            for (int i = 0; i < height; ++i) {
                const double* u = &table[i * width];
                const Vector* w = &columns[v * width];
                Vector even[CHAINS], odd[CHAINS];  // eight chains hide the wait for each product
                for (int q = 0; q < CHAINS; ++q) {
                    even[q] = u[0] - w[q * width];
                    odd[q] = d % 2 ? all(1) : u[1] - w[q * width + 1];
                }
                for (int j = 2 - d % 2; j < d; j += 2) {
                    for (int q = 0; q < CHAINS; ++q) {
                        even[q] = mul(even[q], u[j] - w[q * width + j]);
                        odd[q] = mul(odd[q], u[j + 1] - w[q * width + j + 1]);
                    }
                }
                for (int q = 0; q < CHAINS; ++q) {
                    const Vector both = mul(all(u[d]), w[q * width + d]) +
                                        mul(all(u[d + 1]), w[q * width + d + 1]);
                    const Vector product = mul(even[q], odd[q]);
                    above[q] = mul(above[q], product) + mul(both, below[q]);
                    below[q] = mul(below[q], product);
                }
            }
        }
    }
    const auto whole = [p](double x) { return (Word(x) % p + p) % p; };
    for (int q = 0; q < CHAINS; ++q) {
        for (int l = 0; l < LANES; ++l) add(whole(above[q][l]), whole(below[q][l]));
    }

    for (int j = 0; j <= d; ++j) now[j] = power(steps[j], rows * COLUMNS, p);
    for (Word k = rows * COLUMNS + 1; k < b - rows * COLUMNS; ++k) {
        Word product = 1;
        for (int j = 0; j <= d; ++j) now[j] = times(now[j], steps[j], p);
        for (int j = 0; j < d; ++j) product = times(product, p + 1 - now[j], p);
        add(now[d], product);
    }
    return times(numerator, power(denominator, p - 2, p), p);
}
