// Compiled with no -march, so on x86 the kernel's vectors are chosen when it runs. Every choice gives the
// flow.

#include <cstdio>
#include <ricochet/ricochet.hpp>

namespace rc = ricochet;

namespace {

int failures = 0;

void check(bool holds, const char* what, int bytes) {
    if (!holds) {
        std::printf("%s is wrong with vectors of %d bytes\n", what, bytes);
        ++failures;
    }
}

int widest() {
#ifdef RICOCHET_CHOOSES_VECTORS
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    return !has_avx2 ? 16 : __builtin_cpu_supports("avx512f") ? 64 : 32;
#else
    return rc::detail::vector_bytes;
#endif
}

constexpr double viscosity = 0.1;
constexpr double force = 1e-6;

/// A channel between two blocks, whose faces are not at the edges of any vector.
template <class Fluid>
rc::stepper<Fluid> channel(const Fluid& fluid, int bytes) {
    return {
        rc::grid{40, 2}, fluid, rc::body_force{0, force}, rc::stepper_options{.vector_bytes = bytes},
        rc::obstacle{rc::box({-1, -1}, {15, 9}) | rc::box({25, -1}, {41, 9}), rc::classical_bounce_back{}}};
}

/// With sigma4 sigma7 = 3/16, bounce back is exact for Poiseuille flow.
bool is_poiseuille(const auto& flow) {
    bool right = true;
    for (int i = 15; i < 25; ++i) {
        const double exact = force / (2 * flow.fluid().parameters().viscosity()) * (i - 14.5) * (24.5 - i);
        right = right && std::abs(flow.at(i, 1).velocity.y / exact - 1) < 1e-9;
    }
    return right;
}

void check_stepper(const auto& fluid, const char* what) {
    for (int bytes = 16; bytes <= widest(); bytes *= 2) {
        auto flow = channel(fluid, bytes);
        flow.run(4000);
        check(flow.vector_bytes() == bytes && is_poiseuille(flow), what, bytes);
    }
    check(channel(fluid, 0).vector_bytes() == widest(), "the default", widest());
}

/// The compiler splits vectors that the processor lacks, so this code of AVX-512 runs on any.
void check_widest_kernel() {
#ifndef RICOCHET_STANDARD_CPP
    const rc::mrt<> fluid{rc::fluid_parameters::trt(viscosity)};
    auto flow = channel(fluid, 0);
    flow.run(4000);
    const auto& values = rc::detail::engine_of(flow).values();
    std::array<rc::populations<double>, 10> expected{};
    for (int i = 15; i < 25; ++i) {
        expected[i - 15] = fluid.relax(values.node({i, 1}, 0), {0, force});
    }
    rc::detail::kernel<rc::mrt<>, rc::detail::force_kind::uniform>::run<rc::detail::wide_vector<double, 64>>(
        {&fluid, values, {{0, 40}, {1, 2}}, 0, {0, force}});
    for (int n = 0; n < 90; ++n) {
        const double found = values.node({15 + n / 9, 1}, 0)[rc::d2q9::opposite[n % 9]];
        check(std::abs(found - expected[n / 9][n % 9]) < 1e-19, "a relaxed population", 64);
    }
#endif
}

void check_own_arrays() {
    const rc::cumulant<float> fluid{viscosity};
    constexpr int nodes = 77;
    std::vector<float> values(std::size_t{9} * nodes);
    const auto start = [](int i, int e) { return static_cast<float>(0.01 * std::sin(i * i + e)); };
    for (int n = 0; n < 9 * nodes; ++n) {
        values[n] = start(n % nodes, n / nodes);
    }
    rc::relax(fluid, {values.data(),
                      {.size = {nodes, 1}, .x_stride = 1, .population_stride = nodes, .deviations = true}});
    for (int n = 0; n < 9 * nodes; ++n) {
        const float expected =
            fluid.relax(rc::detail::for_directions([&](int e) { return start(n % nodes, e); }))[n / nodes];
        check(std::abs(values[n] - expected) < 2e-8, "a caller's population", widest());
    }
}

}  // namespace

int main() {
    // The cumulant collision has sigma7 = 1/2, and a law of index 1 is a constant viscosity.
    check_stepper(rc::mrt<>{rc::fluid_parameters::trt(viscosity)}, "mrt");
    check_stepper(rc::shear_dependent(rc::carreau{.at_rest = 0.125, .time = 1, .index = 1}), "a law");
    check_widest_kernel();
    check_own_arrays();
    for (const int bytes : {8, 24, 2 * widest()}) {
        try {
            channel(rc::mrt<>{}, bytes);
            check(false, "the refusal", bytes);
        } catch (const std::invalid_argument& error) {
            check(std::string_view{error.what()}.starts_with("vector_bytes = "), "the message", bytes);
        }
    }
    return failures == 0 ? 0 : 1;
}
