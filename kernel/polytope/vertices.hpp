// The vertices of a polytope: their denominators (`fdsum.polytopes.ehrhart.denominators`), and
// their number.
#pragma once

#include <map>
#include <set>
#include <unordered_set>

#include "polytope/search.hpp"

namespace fdsum {

// A vertex is known by the rows that it meets, once the perturbation is gone.
inline Labels rows_met(const Dictionary& at) {
    Labels rows = at.tight;
    for (int r = 0; r < int(at.loose.size()); ++r) {
        if (at.meets(r)) rows.push_back(at.loose[r]);
    }
    std::sort(rows.begin(), rows.end());
    return rows;
}

// Whether it finds more than `most` different vertices. Two with different hashes are different, so
// true is a proof. It gives up where the search keeps meeting the same degenerate vertices.
inline bool has_more_vertices(Dictionary at, std::size_t most, Poll& poll) {
    struct Enough {};
    std::unordered_set<Unsigned> hashes;
    std::size_t visits = 0;
    const auto visit = [&] {
        Unsigned hash = 0;
        for (const Word label : rows_met(at)) {
            hash = (hash ^ (hash >> 29) ^ Unsigned(label + 1)) * 0x9e3779b97f4a7c15;
        }
        hashes.insert(hash);
        if (hashes.size() > most || ++visits > 8 * hashes.size() + 1000) throw Enough{};
    };
    try {
        for_each_vertex(at, MAX_MODULUS, poll, visit);
    } catch (const Enough&) {
    }
    return hashes.size() > most;
}

class VertexDenominators {
    struct TooMany {};
    struct TooLarge {};

    std::map<Word, std::set<Labels>> vertices_;

    // The vertex is -W f/(m scale). W holds the coordinates, `scale` is the lcm of the divisors of
    // the tight rows, and f/scale holds their constants.
    static Word denominator(const Dictionary& at, const std::vector<Integer>& constants,
                            const std::vector<Word>& divisors) {
        Word scale = 1;
        for (const Word label : at.tight) {
            if (divisors[label] == 1) continue;
            const Word factor = divisors[label] / gcd(scale, divisors[label]);
            if (Wide(at.m * scale) * factor > MAX_MODULUS) throw TooLarge{};
            scale *= factor;
        }
        const Word m = at.m * scale;
        Row f;
        for (int j = 0; j < at.d && m > 1; ++j) {
            const Word label = at.tight[j];
            f[j] = mod(Wide(constants[label].residue(m)) * (scale / divisors[label]), m);
        }
        Word common = m;
        for (int k = 0; k < at.d && common > 1; ++k) {
            Word sum = 0;
            for (int j = 0; j < at.d; ++j) sum = mod(sum + Wide(at.coordinate(k)[j]) * f[j], m);
            common = gcd(common, sum);
        }
        return m / common;
    }

public:
    // Row i has the constant constants[i]/divisors[i]. It ends early with more than `most`
    // denominators. Returns false if words cannot hold some vertex.
    bool take(Dictionary at, const std::vector<Integer>& constants,
              const std::vector<Word>& divisors, std::size_t most, Poll& poll) {
        const auto visit = [&] {
            std::set<Labels>& known = vertices_[denominator(at, constants, divisors)];
            if (int(known.size()) <= at.d) known.insert(rows_met(at));
            if (vertices_.size() > most) throw TooMany{};
        };
        try {
            return for_each_vertex(at, MAX_MODULUS, poll, visit).empty();
        } catch (const TooMany&) {
            return true;
        } catch (const TooLarge&) {
            return false;
        }
    }

    // Each denominator, with the number of its vertices, up to d + 1.
    std::vector<std::pair<Word, std::size_t>> counts() const {
        std::vector<std::pair<Word, std::size_t>> found;
        for (const auto& [q, known] : vertices_) found.emplace_back(q, known.size());
        return found;
    }
};

}  // namespace fdsum
