// Sorts the values of a root by their cosets, so that those of one coset can share its leaves.
#pragma once

#include <numeric>

#include "leaf/group.hpp"
#include "tree/node.hpp"

namespace fdsum {

class Cosets {
    std::vector<Word> keys_;  // for each value, `width_` words that tell its coset
    std::size_t width_;
    std::vector<std::size_t> order_;

    template <typename Entry>
    void write_keys(const Node& node, std::size_t width, Entry entry) {
        keys_.resize(node.count * (width_ = width));
        for (std::size_t i = 0; i < node.count; ++i) {
            for (std::size_t k = 0; k < width; ++k) {
                keys_[i * width + k] = entry(&node.points[i * node.d], k);
            }
        }
    }

    void sort(std::size_t count) {
        const auto less = [&](std::size_t i, std::size_t j) {
            const Word *x = &keys_[i * width_], *y = &keys_[j * width_];
            return std::lexicographical_compare(x, x + width_, y, y + width_);
        };
        order_.resize(count), of.resize(count), firsts.clear();
        std::iota(order_.begin(), order_.end(), 0);
        std::sort(order_.begin(), order_.end(), less);
        for (const std::size_t i : order_) {
            if (firsts.empty() || less(firsts.back(), i)) firsts.push_back(i);
            of[i] = firsts.size() - 1;
        }
    }

public:
    std::vector<std::size_t> of, firsts;  // the coset of each value, and a value of each coset

    // On the rays' side, beta goes with the apex, so only equal apexes may share.
    void by_apexes(const Node& node) {
        write_keys(node, node.d, [](const Word* x, std::size_t k) { return x[k]; });
        sort(node.count);
    }

    void by_group(const Node& node, const Group& group) {
        write_keys(node, 1, [&](const Word* x, std::size_t) { return group.class_of(x); });
        sort(node.count);
    }

    void by_basis(const Node& node) {
        write_keys(node, node.d, [&](const Word* x, std::size_t k) {
            Word sum = 0;
            for (int j = 0; j < node.d; ++j) {
                sum = mod(sum + Wide(node.basis.rows[k][j]) * x[j], node.m);
            }
            return sum;
        });
        sort(node.count);
    }
};

}  // namespace fdsum
