// The flats of a group: the subgroups on which the characters at some set of j are all 1.
//
// Each character but the trivial one lies in one smallest flat. There, the factors
// 1 - chi(e_j) that vanish at it are exactly those of the flat's zeros.
#pragma once

#include "arith/lanes.hpp"
#include "leaf/group.hpp"

namespace fdsum {

class Flats {
    std::vector<Group> groups_ = std::vector<Group>(2);  // they keep their memory for the next leaf
    std::size_t size_ = 0;
    std::vector<Word> divisors_;  // of a cyclic group: how many characters are 1 at each j

    template <typename Test>
    bool any(Test test) const {
        return std::any_of(groups_.begin(), groups_.begin() + size_, test);
    }

    Group& spare() {
        if (size_ == groups_.size()) groups_.emplace_back();
        return groups_[size_];
    }

    // Adds the subgroup of flat i that is 1 at j, if it is new.
    void add_kernel(std::size_t i, int j) {
        if (groups_[i].is_zero(j)) return;
        Group& found = spare();
        found.become_kernel(groups_[i], j);
        size_ += found.order > 1 && !any([&](const Group& x) { return x.zeros == found.zeros; });
    }

    // In a cyclic group, the order alone names a subgroup.
    void add_cyclic_kernel(std::size_t i, int j) {
        if (divisors_[j] == 1) return;
        const Word order = i == 0 ? divisors_[j] : gcd(groups_[i].order, divisors_[j]);
        if (order == 1 || any([&](const Group& x) { return x.order == order; })) return;
        Group& found = spare();
        found.start(groups_[0].d);
        found.append(order, groups_[0].generator(0));
        ++size_;
    }

public:
    Group& whole() { return groups_[0]; }
    std::size_t size() const { return size_; }
    const Group& operator[](std::size_t i) const { return groups_[i]; }

    // Lists the flats of `whole()`, which is the first. The trivial one is left out. Gives up, and
    // returns false, at the first that `accept` turns down.
    template <typename Accept>
    bool list(Accept accept) {
        const int d = whole().d;
        const bool is_cyclic = whole().rank() == 1;
        divisors_.resize(d);
        if (is_cyclic) gcds(whole().order, whole().generator(0), d, divisors_.data());
        size_ = 1;
        for (std::size_t i = 0; i < size_; ++i) {
            if (!accept(groups_[i])) return false;
            for (int j = 0; j < d; ++j) is_cyclic ? add_cyclic_kernel(i, j) : add_kernel(i, j);
        }
        return true;
    }
};

}  // namespace fdsum
