#pragma once

#include <concepts>
#include <functional>
#include <ricochet/core/errors.hpp>
#include <ricochet/core/vec2.hpp>
#include <type_traits>
#include <utility>

namespace ricochet {
namespace detail {

/// A callable that takes a third argument, even one with a default. What std::bind makes takes any
/// number of them, and counts only if it needs the third.
template <class F, class Value>
concept callable_of_time = std::is_invocable_r_v<Value, const F&, double, double, double> &&
    !(std::is_bind_expression_v<F> && std::is_invocable_v<const F&, double, double>);

}  // namespace detail

/// Something imposed on the flow: a constant, a callable of (x, y), or a callable of (x, y, t).
/// A callable may be called from several threads at once, in any order, and more than once.
template <class Value>
requires std::same_as<Value, double> || std::same_as<Value, vec2>
class datum {
public:
    datum() = default;
    datum(Value constant) : constant_(constant) {}
    datum(double x, double y) requires std::same_as<Value, vec2> : constant_{x, y} {}

    template <class F>
    requires(std::is_invocable_r_v<Value, const F&, double, double> && !detail::callable_of_time<F, Value>)
        datum(F steady)
        : function_([f = std::move(steady)](double x, double y, double) -> Value { return f(x, y); }) {}

    template <detail::callable_of_time<Value> F>
    datum(F unsteady) : function_(std::move(unsteady)), steady_(false) {}

    [[nodiscard]] bool is_constant() const { return !function_; }
    [[nodiscard]] bool is_steady() const { return steady_; }

    [[nodiscard]] Value at(vec2 position, double time) const {
        return function_ ? function_(position.x, position.y, time) : constant_;
    }

private:
    Value constant_{};
    std::function<Value(double, double, double)> function_;
    bool steady_ = true;
};

namespace detail {

/// What a datum is, in two parts that are joined only for an error.
struct datum_name {
    const char* what;
    const char* where = "";
};

/// The value of `given`, which must be finite.
template <std::semiregular Value>
Value finite_value(const datum<Value>& given, datum_name name, vec2 position, double time) {
    const Value value = given.at(position, time);
    if (!is_finite(value)) {
        reject({name.what, name.where, " is not finite at x = ", position.x, ", y = ", position.y,
                ", t = ", time});
    }
    return value;
}

}  // namespace detail
}  // namespace ricochet
