// The flats of a group: the subgroups on which the characters at some set of j are all 1.
//
// Each character but the trivial one lies in one smallest flat. There, the factors
// 1 - chi(e_j) that vanish at it are exactly those of the flat's zeros.
#pragma once

#include "leaf/group.hpp"

namespace fdsum {

class Flats {
    std::vector<Group> groups_ = std::vector<Group>(2);  // they keep their memory for the next leaf
    std::size_t size_ = 0;

    template <typename Test>
    bool any(Test test) const {
        return std::any_of(groups_.begin(), groups_.begin() + size_, test);
    }

    void add_kernel(std::size_t i, int j) {
        if (size_ == groups_.size()) groups_.emplace_back();
        const Group& whole = groups_[i];
        if (whole.is_zero(j)) return;
        if (whole.rank() == 1) {
            const Word order = whole.divisors[j];
            const auto same = [&](const Group& flat) { return flat.order == order; };
            if (order == 1 || (groups_[0].rank() == 1 && any(same))) return;
        }
        Group& found = groups_[size_];
        found.become_kernel(whole, j);
        const auto same = [&](const Group& flat) { return flat.zeros == found.zeros; };
        size_ += found.order > 1 && !any(same);
    }

public:
    Group& whole() { return groups_[0]; }
    std::size_t size() const { return size_; }
    const Group& operator[](std::size_t i) const { return groups_[i]; }

    // Lists the flats of `whole()`, which is the first. The trivial one is left out. Gives up, and
    // returns false, at the first that `accept` turns down.
    template <typename Accept>
    bool list(Accept accept) {
        size_ = 1;
        for (std::size_t i = 0; i < size_; ++i) {
            if (!accept(groups_[i])) return false;
            for (int j = 0; j < groups_[i].d; ++j) add_kernel(i, j);
        }
        return true;
    }
};

}  // namespace fdsum
