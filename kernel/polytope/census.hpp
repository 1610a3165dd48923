// The denominators of a polytope's vertices (`fdsum.polytopes.census`).
#pragma once

#include <map>
#include <set>

#include "polytope/search.hpp"

namespace fdsum {

class Census {
    struct TooMany {};

    // A vertex is known by the rows that it meets, once the perturbation is gone.
    std::map<Word, std::set<Labels>> vertices_;

    // The vertex is -W f/(m scale), for the coordinates W and the constants f of the tight rows.
    static Word denominator(const Dictionary& at, const std::vector<Integer>& constants,
                            Word scale) {
        const Word m = at.m * scale;
        Row f;
        for (int j = 0; j < at.d && m > 1; ++j) f[j] = constants[at.tight[j]].residue(m);
        Word common = m;
        for (int k = 0; k < at.d && common > 1; ++k) {
            Word sum = 0;
            for (int j = 0; j < at.d; ++j) sum = mod(sum + Wide(at.coordinate(k)[j]) * f[j], m);
            common = gcd(common, sum);
        }
        return m / common;
    }

    static Labels rows_met(const Dictionary& at) {
        Labels rows = at.tight;
        for (int r = 0; r < int(at.loose.size()); ++r) {
            if (at.row(r)[at.d] == 0) rows.push_back(at.loose[r]);
        }
        std::sort(rows.begin(), rows.end());
        return rows;
    }

public:
    // For the polytope that is 1/scale of the dictionary's. It ends early with more than `most`
    // denominators. Returns false if words cannot hold some vertex.
    bool take(Dictionary at, const std::vector<Integer>& constants, Word scale, std::size_t most,
              Pulse& pulse) {
        const auto visit = [&] {
            std::set<Labels>& known = vertices_[denominator(at, constants, scale)];
            if (int(known.size()) <= at.d) known.insert(rows_met(at));
            if (vertices_.size() > most) throw TooMany{};
        };
        try {
            const Word index = MAX_MODULUS / scale;
            return at.m <= index && for_each_vertex(at, index, pulse, visit).empty();
        } catch (const TooMany&) {
            return true;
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
