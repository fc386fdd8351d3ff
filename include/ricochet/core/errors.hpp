#pragma once

// Bad input throws std::invalid_argument. The classes here report what fails later.

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <ricochet/core/finite.hpp>
#include <ricochet/core/text.hpp>
#include <ricochet/core/vec2.hpp>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ricochet {

/// The flow blew up. The message gives the step, the place and the likely cause.
class divergence_error : public std::runtime_error {
public:
    divergence_error(const std::string& message, std::int64_t step, vec2 position)
        : std::runtime_error(message), step_(step), position_(position) {}

    [[nodiscard]] std::int64_t step() const { return step_; }
    [[nodiscard]] vec2 position() const { return position_; }

private:
    std::int64_t step_;
    vec2 position_;
};

/// No steady state was reached.
class convergence_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file cannot be read, written or used. The message names it.
class file_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

[[noreturn]] RICOCHET_COLD RICOCHET_NOINLINE inline void reject(std::initializer_list<word> words) {
    throw std::invalid_argument(text(words));
}

[[noreturn]] RICOCHET_COLD RICOCHET_NOINLINE inline void reject_number(std::string_view name, double value,
                                                                       double low, double high) {
    reject({name, " = ", value, " is outside its valid range (", low == -unbounded ? word{"-inf"} : low, ", ",
            high == unbounded ? word{"inf"} : high, ")"});
}

/// Returns `value` if it is finite and lies strictly between the bounds.
constexpr double require_between(std::string_view name, double value, double low, double high) {
    if (!is_finite(value) || value <= low || value >= high) {
        reject_number(name, value, low, high);
    }
    return value;
}

constexpr double require_positive(std::string_view name, double value) {
    return require_between(name, value, 0, unbounded);
}

constexpr double require_finite(std::string_view name, double value) {
    return require_between(name, value, -unbounded, unbounded);
}

inline vec2 require_finite(std::string_view name, vec2 value) {
    return {require_finite(name, value.x), require_finite(name, value.y)};
}

[[noreturn]] RICOCHET_COLD RICOCHET_NOINLINE inline void reject_count(std::string_view name,
                                                                      std::int64_t value, std::int64_t low,
                                                                      std::int64_t high) {
    reject({name, " = ", value, " is outside its valid range [", low, ", ", high, "]"});
}

/// Returns `value` if it lies between the bounds or on one of them.
inline std::int64_t require_count(std::string_view name, std::int64_t value, std::int64_t low,
                                  std::int64_t high = std::numeric_limits<std::int64_t>::max()) {
    if (value < low || value > high) {
        reject_count(name, value, low, high);
    }
    return value;
}

}  // namespace detail
}  // namespace ricochet
