// A step on a caller's arrays asks for no memory.

#include <cstdio>
#include <cstdlib>
#include <new>
#include <vector>

#include "support/busy_case.hpp"

namespace {
long allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t bytes) {
    ++allocations;
    return std::malloc(bytes);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

int main() {
    namespace rc = ricochet;
    constexpr rc::grid size{29, 22};
    const rc::mrt<> fluid{test::busy_rates};
    std::vector<double> values(std::size_t{9} * size.nx * size.ny);
    const rc::population_view<double> f{
        values.data(),
        {.size = size, .x_stride = 9, .y_stride = 9L * size.nx, .population_stride = 1, .deviations = true}};
    for (int number = 0; number < test::busy_cases; ++number) {
        const long at_first = allocations;
        auto walls = test::from_busy_parts(number, size, [&](const auto&... parts) {
            return rc::boundary_set{size, fluid, parts...};
        });
        const long when_prepared = allocations;
        const auto next = f.reversed().pulled();
        rc::relax_and_stream(fluid, f, next);
        walls.apply(next.pushed(), next, 0);
        if (when_prepared == at_first || allocations != when_prepared) {
            std::printf("case %d: %ld allocations in its set-up, and %ld in a step\n", number,
                        when_prepared - at_first, allocations - when_prepared);
            return 1;
        }
    }
}
