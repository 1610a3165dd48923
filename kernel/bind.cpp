// The kernel as a Python module, built once for each instruction set. It checks the ranges that
// the proofs rest on, and releases the GIL. `fdsum.engine.native.Kernel` describes the functions.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <optional>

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

// Python runs its signal handlers only when it is given the chance.
Pulse make_pulse(nb::handle poll, double seconds) {
    return Pulse(
        [poll](double done) {
            nb::gil_scoped_acquire held;
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            if (!poll.is_none()) poll(done);
        },
        seconds);
}

std::optional<std::vector<std::vector<Word>>> walk(nb::list nodes, const std::vector<Word>& primes,
                                                   Word stop, Word search, Word table,
                                                   double seconds, nb::handle poll) {
    require(nodes.size() > 0, "there are no nodes");
    const nb::object first = nodes[0], a = first[2], n = first[3];
    const std::size_t d = nb::len(a), count = nb::len(n);
    require(d <= MAX_D && count > 0, "the dimension or the number of n is out of range");
    require(stop <= MAX_STOP && search <= MAX_STOP, "a tuning constant is out of range");
    require(all_within(primes, Word{1} << (PRIME_BITS - 1), Word{1} << PRIME_BITS),
            "a prime is out of range");
    std::vector<Root> roots;
    for (nb::handle node : nodes) roots.push_back(to_root(node, d, count));

    Pulse pulse = make_pulse(poll, seconds);
    nb::gil_scoped_release released;
    const RoundToNearest rounding;
    try {
        Walk sum(primes, int(d), count, {stop, search, table}, pulse);
        for (const Root& root : roots) sum.add(root);
        return sum.residues(primes.size());
    } catch (const OutOfTime&) {
        return std::nullopt;
    }
}

template <bool PERIOD>
void fill(nb::bytearray table, int limbs, const std::vector<Word>& a, nb::handle poll) {
    require(limbs > 0 && table.size() > 0 && table.size() % (8 * std::size_t(limbs)) == 0,
            "the table is ragged");
    const Word size = Word(table.size() / 8 / limbs);
    require(all_within(a, PERIOD ? 0 : 1, size), "a is not reduced");
    auto* data = static_cast<Unsigned*>(table.data());
    Pulse pulse = make_pulse(poll, HUGE_VAL);
    nb::gil_scoped_release released;
    with_table(data, size, limbs, pulse, [&](auto t) { PERIOD ? t.period(a) : t.count(a); });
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
    module.def("period", &fill<true>, "table"_a, "limbs"_a, "a"_a, "poll"_a.none());
    module.def("count", &fill<false>, "table"_a, "limbs"_a, "a"_a, "poll"_a.none());
    module.def("vector_paths", &vector_paths);
}
