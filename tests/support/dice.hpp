#pragma once

#include <random>
#include <ricochet/core/vec2.hpp>

namespace test {

/// The same numbers with any standard library.
class dice {
public:
    explicit dice(unsigned seed) : bits_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(bits_()) / 0x1p32;
    }
    int below(int count) { return static_cast<int>(bits_() % static_cast<unsigned>(count)); }
    ricochet::vec2 vector(double most) { return {between(-most, most), between(-most, most)}; }

private:
    std::mt19937 bits_;
};

}  // namespace test
