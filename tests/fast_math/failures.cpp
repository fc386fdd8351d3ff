// Compiled with fast math, engine and all, under which the compiler may assume that no number is NaN.

#include <cstdio>
#include <filesystem>
#include <ricochet/ricochet.hpp>

namespace rc = ricochet;

namespace {

template <class Error>
int unless_thrown(const char* what, const auto& action) {
    try {
        action();
    } catch (const Error&) {
        return 0;
    }
    std::printf("%s was not caught\n", what);
    return 1;
}

int count_failures(double not_a_number) {
    const rc::first_order_bounce_back wall;
    const auto cavity = [&](double lid) {
        return rc::stepper{rc::grid{64, 64}, rc::mrt<>{rc::fluid_parameters::with_viscosity(1e-4)},
                           rc::left_right(wall, wall), rc::bottom_top(wall, rc::moving(wall, {lid, 0}))};
    };
    int failures = 0;
    for (const double lid : {0.2, 0.3, 0.5}) {
        auto flow = cavity(lid);
        failures += unless_thrown<rc::divergence_error>("a divergence", [&] { flow.run(5000); });
        failures +=
            unless_thrown<std::runtime_error>("saving it", [&] { rc::save_checkpoint("diverged", flow); });
        failures += std::filesystem::remove("diverged") ? 1 : 0;
    }
    failures += unless_thrown<std::invalid_argument>("a lid of NaN", [&] { cavity(not_a_number); });
    failures += unless_thrown<std::invalid_argument>("a viscosity of NaN",
                                                     [&] { return rc::cumulant{not_a_number}; });
    failures += unless_thrown<std::invalid_argument>("a state of NaN", [&] {
        cavity(0).initialize([&](double, double) { return rc::initial_state{not_a_number}; });
    });
    return failures;
}

}  // namespace

int main() {
    try {
        return count_failures(std::stod("nan"));
    } catch (const std::exception& error) {
        std::puts(error.what());
        return 1;
    }
}
