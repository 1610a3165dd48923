// Lets a long loop answer to its caller, for Ctrl-C and for deadlines.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <utility>

namespace fdsum {

struct OutOfTime {};

class Poll {
    using Clock = std::chrono::steady_clock;

    static constexpr std::size_t WORK_PER_READING = 1 << 14;  // tens of microseconds
    static constexpr double SECONDS_PER_POLL = 0.05;

    std::function<void(double)> callback_;
    double deadline_, next_poll_ = SECONDS_PER_POLL;
    std::size_t work_ = 0;
    Clock::time_point start_ = Clock::now();

public:
    double done = 0;  // the finished share of the work, for loops that know it

    // `callback` gets `done`, and stops the work by throwing.
    Poll(std::function<void(double)> callback, double seconds)
        : callback_(std::move(callback)), deadline_(seconds) {}

    // `work` is a rough count of multiplications.
    void operator()(std::size_t work) {
        if ((work_ += work) < WORK_PER_READING) return;
        work_ = 0;
        const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
        if (elapsed > deadline_) throw OutOfTime{};
        if (elapsed < next_poll_) return;
        next_poll_ = elapsed + SECONDS_PER_POLL;
        callback_(done);
    }
};

}  // namespace fdsum
