#include "support/catch.hpp"
#include "support/flows.hpp"

namespace warnings {

namespace rc = ricochet;
using test::mentions;

const rc::classical_bounce_back classical;

std::string only_warning(const auto& flow) {
    const std::vector<std::string> all = flow.warnings();
    return all.size() == 1 ? all[0] : std::to_string(all.size()) + " warnings";
}

std::string in_stream(double speed, double viscosity, const auto&... parts) {
    rc::stepper flow{rc::grid{12, 8}, rc::mrt<>{rc::fluid_parameters::with_viscosity(viscosity)}, parts...};
    flow.initialize([&](double, double) { return rc::initial_state{.momentum = {speed, 0}}; });
    return only_warning(flow);
}

TEST_CASE("a flow that is too fast or too coarse is warned of") {
    CHECK(in_stream(0.1, 0.01) == "0 warnings");
    CHECK_THAT(in_stream(0.2, 0.1), mentions("Mach number is 0.346"));
    CHECK_THAT(in_stream(0.1, 0.002), mentions("speed / viscosity, is 50"));
}

TEST_CASE("an obstacle that touches nothing, and links that fell back, are warned of") {
    const rc::obstacle seen{rc::circle({6, 4}, 2), classical};
    CHECK(in_stream(0, 0.1, seen) == "0 warnings");
    CHECK_THAT(in_stream(0, 0.1, seen, rc::obstacle{rc::circle({2, 2.3}, 0.05), classical}),
               mentions("obstacle 1 touches no fluid"));
    CHECK_THAT(in_stream(0, 0.1, rc::obstacle{rc::box({-1, 0.8}, {13, 8.2}), rc::centred_interpolation{}}),
               mentions("72 links"));
}

TEST_CASE("quiet sides that share a stream wrongly are warned of", "[slow]") {
    const auto quiet = rc::quiet_outflow();
    rc::stepper flow{rc::grid{30, 20}, rc::mrt<>{rc::fluid_parameters::with_viscosity(0.01)},
                     rc::left_right(rc::inlet({0.05, 0}), quiet), rc::bottom_top(quiet, quiet)};
    const auto error = [&] {
        return test::worst(flow, [&](int i, int j) { return flow.at(i, j).velocity.x / 0.05 - 1; });
    };
    for (int round = 0; round < 9; ++round) {
        flow.run(4000);
        CAPTURE(round, error());
        CHECK((error() < 0.03 || only_warning(flow).find("has not come back") != std::string::npos));
    }
    CHECK((error() < 0.01 && flow.warnings().empty()));
}

TEST_CASE("an inlet that pulses too quickly for sound names a speed that will do", "[slow]") {
    const auto lag_at = [](double speed, std::string& warning) {
        const double period = 40 / speed;
        const auto pulse = [=](double, double, double t) {
            return rc::vec2{speed / 2 * (1 - std::cos(2 * std::numbers::pi * t / period)), 0};
        };
        rc::stepper flow{rc::grid{64, 2}, rc::mrt<>{}, rc::left_right(rc::inlet(pulse), rc::quiet_outflow())};
        flow.run(std::llround(2.5 * period));
        warning = only_warning(flow);
        double most = 0;
        flow.run(std::llround(period), 20, [&] {
            most = std::max(most, std::abs(flow.at(0, 0).velocity.x - flow.at(63, 0).velocity.x));
        });
        return most / speed;
    };
    std::string warning;
    CHECK(lag_at(0.04, warning) > 0.2);
    REQUIRE_THAT(warning, mentions("sound cannot keep up"));
    CHECK(lag_at(std::stod(warning.substr(warning.rfind(" to ") + 4)), warning) < 0.03);
    CHECK(warning == "0 warnings");
}

TEST_CASE("an open side that is put to the wrong use is warned of") {
    const auto swinging = [](double, double, double t) { return 1e-4 * std::sin(t); };
    CHECK(in_stream(0.05, 0.01, rc::left_right(rc::inlet({0.05, 0}), rc::outflow())) == "0 warnings");
    CHECK_THAT(in_stream(-0.05, 0.1, rc::left_right(rc::inlet({-0.05, 0}), rc::outflow())),
               mentions("enters through the outflow on the right side"));
    CHECK_THAT(in_stream(-0.05, 0.01, rc::left_right(rc::inlet({-0.05, 0}), rc::quiet_outflow())),
               mentions("drawn out through the left side"));
    CHECK_THAT(in_stream(0, 0.1, rc::left_right(rc::quiet_outflow(swinging), classical)),
               mentions("slow mean"));
    CHECK_THAT(in_stream(0, 0.1, rc::left_right(rc::pressure(0.0, rc::anti_bounce_back{}), classical)),
               mentions("plain anti_bounce_back"));
}

TEST_CASE("a mean pressure that swings is warned of, and opposite pressures are not") {
    const auto with = [](double at_right) {
        const auto swinging = [=](double x, double, double t) {
            return (x == 0 ? 1 : at_right) * 2e-3 * std::sin(t / 100);
        };
        rc::stepper flow{rc::grid{20, 20}, rc::mrt<>{rc::fluid_parameters::with_viscosity(0.02)},
                         rc::left_right(rc::pressure(swinging), rc::pressure(swinging)),
                         rc::bottom_top(classical, classical)};
        flow.run(3000);
        return only_warning(flow);
    };
    // 2 (2 / pi) (3e-3 / 100) 20^2 / (pi^2 0.02) is 7.7 %.
    CHECK_THAT(with(0), mentions("a stream of 7."));
    CHECK(with(-1) == "0 warnings");
}

TEST_CASE("a permeability that depends on the viscosity is warned of") {
    const auto with = [](const auto& fluid, const auto& rule) {
        rc::stepper flow{rc::grid{12, 12}, fluid, rc::obstacle{rc::circle({6, 6}, 3), rule},
                         rc::body_force{1e-7, 0}};
        rc::permeability(flow);
        return only_warning(flow);
    };
    const rc::mrt<> two_rates{rc::fluid_parameters::trt(0.02)};
    CHECK(with(two_rates, rc::centred_interpolation{}) == "0 warnings");
    CHECK_THAT(with(two_rates, rc::bouzidi_interpolation{}), mentions("with these walls"));
    CHECK_THAT(with(rc::mrt<>{rc::fluid_parameters::with_viscosity(0.02)}, classical),
               mentions("with these rates"));
}

}  // namespace warnings
