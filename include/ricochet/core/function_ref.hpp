#pragma once

#include <concepts>

namespace ricochet::detail {

/// A borrowed callable. Unlike a template parameter, it lets the function that takes it compile once.
template <class Result, std::copy_constructible... Arguments>
class basic_function_ref {
public:
    template <std::invocable<Arguments...> F>
    basic_function_ref(const F& callable)
        : callable_(&callable), call_([](const void* f, Arguments... arguments) {
              return static_cast<Result>((*static_cast<const F*>(f))(arguments...));
          }) {}

    Result operator()(Arguments... arguments) const { return call_(callable_, arguments...); }

private:
    const void* callable_;
    Result (*call_)(const void*, Arguments...);
};

template <std::copy_constructible... Arguments>
using function_ref = basic_function_ref<void, Arguments...>;

}  // namespace ricochet::detail
