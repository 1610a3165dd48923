// The kernel as a Python module, built once for each instruction set. It checks the ranges that
// the proofs rest on, and releases the GIL. `fdsum.engine.native.Kernel` describes the functions.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <optional>

#include "interpreter.hpp"
#include "table.hpp"
#include "walk.hpp"

namespace nb = nanobind;
using namespace fdsum;

namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "tables are read as little-endian bytes");

void require(bool condition, const char* message) {
    if (!condition) throw nb::value_error(message);
}

bool all_within(const std::vector<Word>& values, Word low, Word high) {
    return std::all_of(values.begin(), values.end(), [&](Word x) { return low <= x && x < high; });
}

Integer to_integer(nb::handle x) {
    int overflow;
    const Word small = PyLong_AsLongLongAndOverflow(x.ptr(), &overflow);
    if (small == -1 && PyErr_Occurred()) throw nb::python_error();
    if (!overflow) {
        const Unsigned size = small < 0 ? -Unsigned(small) : Unsigned(small);
        return {small < 0, {std::uint32_t(size >> 32), std::uint32_t(size)}};
    }
    const nb::object size = overflow < 0 ? -x : nb::borrow(x);
    const std::size_t digits = (nb::cast<std::size_t>(size.attr("bit_length")()) + 31) / 32;
    const auto bytes = nb::cast<nb::bytes>(size.attr("to_bytes")(4 * digits, "little"));
    Integer result{overflow < 0, std::vector<std::uint32_t>(digits)};
    std::memcpy(result.digits.data(), bytes.data(), bytes.size());
    std::reverse(result.digits.begin(), result.digits.end());
    return result;
}

Root to_root(nb::handle node, std::size_t d, std::size_t count) {
    using Words = std::vector<Word>;
    Root root{to_integer(node[0]),
              nb::cast<Word>(node[1]),
              nb::cast<Words>(node[2]),
              nb::cast<Words>(node[3]),
              {},
              {}};
    for (nb::handle x : node[4]) root.c.push_back(to_integer(x));
    for (nb::handle x : node[5]) root.beta.push_back(to_integer(x));
    require(root.a.size() == d && root.c.size() == d, "nodes differ in dimension");
    require(root.n.size() == count && root.beta.size() == count,
            "nodes differ in their number of n");
    require(1 <= root.m && root.m <= MAX_MODULUS, "the modulus is not a word");
    require(all_within(root.a, 0, root.m) && all_within(root.n, 0, root.m),
            "a or n is not reduced");
    Word g = root.m;
    for (const Word x : root.a) g = gcd(g, x);
    require(g == 1, "m and a have a common factor");
    return root;
}

// Runs work(pulse) without the GIL. Returns false if it takes longer than `seconds`.
template <typename Work>
bool run(nb::handle poll, double seconds, Work work) {
    try {
        const WithoutGil released;
        const RoundToNearest rounding;
        Pulse pulse([&](double done) { released.call(poll.ptr(), done); }, seconds);
        work(pulse);
        return true;
    } catch (const OutOfTime&) {
        return false;
    } catch (const PythonRaised&) {
        throw nb::python_error();
    }
}

// The arguments of a walk, once they are checked.
struct Trees {
    std::size_t d, count;
    std::vector<Root> roots;

    Trees(nb::list nodes, const std::vector<Word>& primes, Tuning tuning) {
        require(nodes.size() > 0, "there are no nodes");
        const nb::object first = nodes[0], a = first[2], n = first[3];
        d = nb::len(a), count = nb::len(n);
        require(d <= MAX_D && count > 0, "the dimension or the number of n is out of range");
        require(tuning.stop <= MAX_STOP && tuning.search <= MAX_STOP,
                "a tuning constant is out of range");
        require(all_within(primes, Word{1} << (PRIME_BITS - 1), Word{1} << PRIME_BITS),
                "a prime is out of range");
        for (nb::handle node : nodes) roots.push_back(to_root(node, d, count));
    }
};

std::optional<std::vector<std::vector<Word>>> walk(nb::list nodes, const std::vector<Word>& primes,
                                                   Word stop, Word search, Word table,
                                                   double seconds, nb::handle poll) {
    const Tuning tuning{stop, search, table};
    const Trees trees(nodes, primes, tuning);
    std::optional<std::vector<std::vector<Word>>> residues;
    run(poll, seconds, [&](Pulse& pulse) {
        Walk sum(primes, int(trees.d), trees.count, tuning, pulse);
        for (const Root& root : trees.roots) sum.add(root);
        residues = sum.residues(primes.size());
    });
    return residues;
}

std::pair<double, bool> sample(nb::list nodes, const std::vector<Word>& primes, Word stop,
                               Word search, Word table, double seconds,
                               const std::vector<double>& paths, const std::vector<double>& weights,
                               unsigned seed) {
    const Tuning tuning{stop, search, table};
    const Trees trees(nodes, primes, tuning);
    require(paths.size() == nodes.size() && weights.size() == nodes.size(),
            "each node needs its paths and its weight");
    Sample part(seed);
    const bool finished = run(nb::none(), seconds, [&](Pulse& pulse) {
        Walk sum(primes, int(trees.d), trees.count, tuning, pulse, &part);
        for (std::size_t i = 0; i < weights.size(); ++i) {
            part.enter(paths[i], weights[i]);
            sum.add(trees.roots[i]);
        }
    });
    return {part.enter(0, 0), finished};
}

template <bool PERIOD>
void fill(nb::bytearray table, int limbs, const std::vector<Word>& a, nb::handle poll) {
    require(limbs > 0 && table.size() > 0 && table.size() % (8 * std::size_t(limbs)) == 0,
            "the table is ragged");
    const Word size = Word(table.size() / 8 / limbs);
    require(all_within(a, PERIOD ? 0 : 1, size), "a is not reduced");
    auto* data = static_cast<Unsigned*>(table.data());
    run(poll, HUGE_VAL, [&](Pulse& pulse) {
        with_table(data, size, limbs, pulse, [&](auto t) { PERIOD ? t.period(a) : t.count(a); });
    });
}

// The vector modules that this processor can run, best first.
nb::list vector_paths() {
    nb::list names;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512vl")) {
            names.append("avx512");
        }
        names.append("avx2");
    }
#endif
    return names;
}

}  // namespace

#define DEFINE_MODULE(name, variable) NB_MODULE(name, variable)  // expands the name first

DEFINE_MODULE(MODULE_NAME, module) {
    using namespace nb::literals;
    module.attr("MAX_D") = MAX_D;
    module.attr("MAX_MODULUS") = MAX_MODULUS;
    module.attr("MAX_STOP") = MAX_STOP;
    module.def("walk", &walk, "nodes"_a, "primes"_a, "stop"_a, "search"_a, "table"_a, "seconds"_a,
               "poll"_a.none());
    module.def("sample", &sample);
    module.def("period", &fill<true>, "table"_a, "limbs"_a, "a"_a, "poll"_a.none());
    module.def("count", &fill<false>, "table"_a, "limbs"_a, "a"_a, "poll"_a.none());
    module.def("vector_paths", &vector_paths);
}
