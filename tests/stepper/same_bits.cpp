// Threads, blocking and the way that steps are split between calls change no bit.

#include <limits>
#include <thread>

#include "support/busy_case.hpp"
#include "support/catch.hpp"

namespace same_bits {

namespace rc = ricochet;
using blocking = rc::detail::blocking;

template <class Fluid>
void check_schedules(rc::grid size) {
    constexpr int steps = 13;
    for (int number = 0; number < test::busy_cases; ++number) {
        auto single =
            test::busy_case<Fluid>(number, size, rc::stepper_options{.threads = 1}, blocking{0, size.ny, 0});
        for (int step = 0; step < steps; ++step) {
            single.run(1);
        }
        for (const blocking plan : {blocking{0, 3, 0}, {1, 1, 0}, {4, 8, 0}, {3, 5, 2}, {2, 9, 3}}) {
            for (const int threads : {1, test::most_threads, 2 * test::most_threads - 1}) {
                auto blocked =
                    test::busy_case<Fluid>(number, size, rc::stepper_options{.threads = threads}, plan);
                blocked.run(steps);
                CAPTURE(number, plan.depth, plan.rows, plan.columns, threads);
                CHECK(test::same_bits(blocked, single));
            }
        }
    }
}

TEST_CASE("blocked and threaded runs equal single steps", "[threads]") {
    check_schedules<rc::mrt<>>({81, 26});
}

TEST_CASE("blocked and threaded runs equal single steps in float", "[slow]") {
    check_schedules<rc::mrt<float>>({176, 37});
}

TEST_CASE("the blocking that a large grid gets by itself equals single steps", "[slow]") {
    const rc::grid size{1301, 140};
    for (const int number : {1, 3}) {
        auto single = test::busy_case<rc::mrt<>>(number, size, rc::stepper_options{.threads = 1},
                                                 blocking{0, size.ny, 0});
        auto chosen = test::busy_case<rc::mrt<>>(
            number, size, rc::stepper_options{.threads = test::most_threads}, rc::single_process{});
        single.run(21, 1, [] {});
        chosen.run(21);
        CHECK(test::same_bits(chosen, single));
    }
}

TEST_CASE("holding the mass does not depend on how a run is split, or on reading it", "[threads]") {
    auto whole = test::busy_case<rc::mrt<>>(1, {12, 12}, rc::stepper_options{.threads = test::most_threads},
                                            blocking{3, 4, 0});
    auto pieces =
        test::busy_case<rc::mrt<>>(1, {12, 12}, rc::stepper_options{.threads = 1}, blocking{0, 12, 0});
    whole.run(530);
    pieces.run(530, 7, [&] { return pieces.at(1, 1).density > 0; });
    CHECK(test::same_bits(whole, pieces));
    CHECK(test::difference_of_flows(whole, pieces) == 0);
}

TEST_CASE("two steppers run at once from two threads", "[threads]") {
    const auto run = [](int number) {
        auto flow = test::busy_case<rc::mrt<>>(
            number, {40, 24}, rc::stepper_options{.threads = test::most_threads}, blocking{2, 8, 0});
        flow.run(30);
        return flow;
    };
    std::optional<rc::stepper<rc::mrt<>>> first;
    std::thread other([&] { first = run(2); });
    const auto second = run(3);
    other.join();
    CHECK((first && test::same_bits(*first, run(2))));
    CHECK(test::same_bits(second, run(3)));
}

TEST_CASE("what solid nodes hold changes nothing") {
    for (const int number : {2, 3, 4}) {
        auto clean = test::busy_case<rc::mrt<>>(number, {40, 24}, rc::stepper_options{.threads = 1},
                                                blocking{2, 8, 0});
        auto dirty = test::busy_case<rc::mrt<>>(number, {40, 24}, rc::stepper_options{.threads = 1},
                                                blocking{2, 8, 0});
        for (int round = 0; round < 3; ++round) {
            int spoiled = 0;
            for (int n = 0; n < 40 * 24; ++n) {
                for (double* f : rc::detail::engine_of(dirty).values().row(n / 40, dirty.time())) {
                    f[n % 40] =
                        dirty.is_solid(n % 40, n / 40) ? std::numeric_limits<double>::quiet_NaN() : f[n % 40];
                    spoiled += std::isnan(f[n % 40]) ? 1 : 0;
                }
            }
            REQUIRE(spoiled > 0);
            clean.run(11);
            dirty.run(11);
            CHECK(test::same_bits(dirty, clean));
            CHECK(test::difference_of_flows(dirty, clean) == 0);
            CHECK(rc::load_on_obstacle(dirty, 0).force == rc::load_on_obstacle(clean, 0).force);
        }
    }
}

}  // namespace same_bits
