// The least sum of some parts in each class modulo m, by the round robin of Boecker and Liptak
// (`fdsum.denumerants.frobenius`). Entry r holds the floor of that sum over m.
#pragma once

#include <utility>
#include <vector>

#include "arith/words.hpp"
#include "poll.hpp"

namespace fdsum {

struct Part {
    UnsignedWide quotient;
    Word residue;  // in (0, m)
};

// The largest entry, and the last class that has it. A least sum has fewer than m terms, so every
// entry is below the largest part. The caller has shown that this is below half of Entry's range.
template <typename Entry>
std::pair<UnsignedWide, Word> largest_least_sum(Word m, const std::vector<Part>& parts,
                                                Poll& poll) {
    constexpr Entry NONE = Entry(~Entry{}) / 2;
    std::vector<Entry> least;
    least.reserve(m);
    for (Word r = 0; r < m; ++r, poll(1)) least.push_back(r == 0 ? 0 : NONE);

    for (std::size_t j = 0; j < parts.size(); ++j) {
        const Word x = parts[j].residue, cycles = gcd(x, m), length = m / cycles;
        const Entry quotient = Entry(parts[j].quotient);
        const auto next = [=](Word r) { return r + x - (r + x >= m ? m : 0); };
        for (Word first = 0; first < cycles; ++first) {
            // The part cannot lower the least entry of a cycle, so one round from there is enough.
            Word r = first;
            for (Word other = first; first > 0 && other < m; other += cycles, poll(1)) {
                if (least[other] < least[r]) r = other;
            }
            Entry sum = least[r];
            for (Word i = 1, ahead = (r + AHEAD * x) % m; i < length; ++i, ahead = next(ahead)) {
                __builtin_prefetch(&least[ahead], 1);
                sum += quotient + (r + x >= m);
                r = next(r);
                sum = least[r] = std::min(least[r], sum);
                if (i % 4096 > 0) continue;
                poll.done = (double(j) + double(first * length + i) / double(m)) / parts.size();
                poll(4096);
            }
        }
    }
    Word last = 0;
    for (Word r = 0; r < m; ++r, poll(1)) {
        if (least[r] >= least[last]) last = r;
    }
    return {least[last], last};
}

}  // namespace fdsum
