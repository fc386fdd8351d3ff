#pragma once

#include <concepts>

namespace ricochet::detail {

/// A borrowed callable. Unlike a template parameter, it lets the function that takes it compile once.
template <std::copyable... Arguments>
class function_ref {
public:
    template <std::invocable<Arguments...> F>
    function_ref(const F& callable)
        : callable_(&callable),
          call_([](const void* f, Arguments... arguments) { (*static_cast<const F*>(f))(arguments...); }) {}

    void operator()(Arguments... arguments) const { call_(callable_, arguments...); }

private:
    const void* callable_;
    void (*call_)(const void*, Arguments...);
};

}  // namespace ricochet::detail
