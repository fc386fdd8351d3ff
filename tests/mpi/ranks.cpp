// Under mpirun on any number of ranks: each rank also runs the whole case alone, and compares its rows.

#include <cstdio>
#include <ricochet/analysis/fields.hpp>
#include <ricochet/mpi/mpi.hpp>
#include <string>

#include "support/busy_case.hpp"

namespace {

namespace rc = ricochet;
using fluid = rc::mrt<>;
using blocking = rc::detail::blocking;

const rc::mpi::ranks world{MPI_COMM_WORLD};
const rc::single_process alone;
const rc::stepper_options one_thread{.threads = 1};
const rc::first_order_bounce_back wall;

class checks {
public:
    checks() {
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &size);
    }

    void operator()(bool passed, const std::string& what) {
        if (!passed) {
            std::printf("rank %d of %d: %s failed\n", rank, size, what.c_str());
            ++failures;
        }
    }

    template <class Error>
    void throws(const std::string& words, const auto& action) {
        std::string message = "nothing was thrown";
        try {
            action();
        } catch (const Error& error) {
            message = error.what();
        }
        (*this)(message.find(words) != std::string::npos,
                "expecting \"" + words + "\" in \"" + message + "\"");
    }

    int rank = 0;
    int size = 0;
    int failures = 0;
};

void stepping(checks& check) {
    for (const rc::grid size : {rc::grid{83, 53}, {17, 25}}) {
        const bool has_room = size.ny >= 40;  // no_slip needs 10 rows a rank
        for (int number = 0; number < (has_room ? test::busy_cases : test::first_with_no_slip); ++number) {
            auto whole = test::busy_case<fluid>(number, size, one_thread, blocking{0, 8, 0}, alone);
            whole.run(21);
            for (const blocking plan : {blocking{1, 8, 0}, {2, 3, 2}, {8, 8, 0}}) {
                auto part = test::busy_case<fluid>(
                    number, size, rc::stepper_options{.threads = plan.depth == 2 ? test::most_threads : 1},
                    plan, world);
                part.run(21);
                const std::string name =
                    "case " + std::to_string(number) + " at depth " + std::to_string(plan.depth);
                check(test::same_bits(part, whole) && test::difference_of_flows(part, whole) == 0, name);
                check(part.fallback_links() == whole.fallback_links() &&
                          part.fallbacks().linear == whole.fallbacks().linear,
                      name + ": fallback links");
            }
        }
    }
}

rc::stepper<fluid> cavity(const auto& processes) {
    return {
        {20, 19},   fluid{},  rc::left_right(wall, wall), rc::bottom_top(wall, rc::moving(wall, {0.1, 0})),
        one_thread, processes};
}

void closed_cavity(checks& check) {
    auto whole = cavity(alone);
    auto part = cavity(world);
    const int rows = part.end_row() - part.first_row();
    check(rows == 19 / check.size || rows == 19 / check.size + 1, "the share of the rows");
    whole.run(600);
    part.run(600);
    check(test::same_bits(part, whole), "the cavity past a correction of its mass");
    const rc::steady_options options{.tolerance = 1e-9};
    check(rc::solve_steady(part, options).steps == rc::solve_steady(whole, options).steps &&
              test::same_bits(part, whole),
          "solve_steady");
}

void preconditioned(checks& check) {
    const auto porous = [](const auto& processes) {
        const rc::shape cup = rc::circle({20, 2}, 9.3) - rc::circle({20, 2}, 4.2);
        return rc::stepper{
            rc::grid{50, 27},           fluid{},    rc::obstacle{cup, rc::centred_interpolation{}},
            rc::body_force{1e-4, 2e-5}, one_thread, processes};
    };
    auto whole = porous(alone);
    auto part = porous(world);
    const rc::steady_result result = rc::solve_steady(part);
    check(result.method == rc::steady_method::preconditioned &&
              result.velocity_error == rc::solve_steady(whole).velocity_error && test::same_bits(part, whole),
          "the preconditioned solve_steady");
}

void other_collision(checks& check) {
    const auto after_steps = [](const auto& processes) {
        rc::stepper flow{rc::grid{21, 26},
                         rc::cumulant{0.01},
                         rc::left_right(rc::inlet({0.05, 0}), rc::quiet_outflow()),
                         rc::obstacle{rc::plate({{6, -4}, {9, 8.2}}), rc::classical_bounce_back{}},
                         one_thread,
                         processes};
        flow.initialize(test::rough_state);
        flow.run(30);
        return flow;
    };
    const auto part = after_steps(world);
    const auto whole = after_steps(alone);
    check(test::same_bits(part, whole) && test::difference_of_flows(part, whole) == 0,
          "the cumulant collision");
    check(part.warnings() == whole.warnings(), "the warnings");
}

void measurements(checks& check) {
    for (const int number : {2, 3, 6, 9, 10, 13}) {
        const rc::grid size{30, number == 13 ? 41 : 28};
        auto whole = test::busy_case<fluid>(number, size, one_thread, blocking{0, 8, 0}, alone);
        auto part = test::busy_case<fluid>(number, size, one_thread, blocking{2, 8, 0}, world);
        whole.run(9);
        part.run(9);
        const auto same = [&](const char* what, const auto& measure) {
            check(std::abs(measure(part) - measure(whole)) < 1e-13, what);
        };
        same("torque", [](const auto& flow) { return rc::load_on_obstacle(flow, 0, {15, 14}).torque; });
        same("force", [&](const auto& flow) {
            return rc::load_on_obstacle(flow, number == 6 || number == 9 ? 0 : 1).force.x;
        });
        same("side", [&](const auto& flow) {
            return number != 3 ? rc::load_on_side(flow, rc::side::right).force.y : 0;
        });
        same("probe", [](const auto& flow) {
            return rc::probe(flow, {9.3, 14}).pressure + rc::probe(flow, {20, 0.1}).pressure;
        });
        same("flux", [](const auto& flow) { return rc::flux(flow, {22, 0}, {25, 28}); });
        same("flux between sides", [](const auto& flow) {
            return rc::flux(flow, {22, 0}, {22, 28}) + rc::flux(flow, {0, 14.2}, {30, 14.2});
        });
        same("samples", [&](const auto& flow) {
            double sum = 0;
            for (const auto& samples :
                 {rc::samples_on_obstacle(flow, 0), number != 3 ? rc::samples_on_side(flow, rc::side::right)
                                                                : std::vector<rc::wall_sample>{}}) {
                for (const rc::wall_sample& each : samples) {
                    sum = sum / 2 + each.pressure + each.shear_stress;
                }
            }
            return sum;
        });
        same("averages", [](const auto& flow) {
            return rc::averages_of(flow).velocity.y + rc::averages_of(flow).porosity;
        });
        check(part.warnings() == whole.warnings(), "the warnings about walls");
        const rc::flow_fields mine = rc::fields_of(part);
        const rc::flow_fields all = rc::fields_of(whole);
        const auto rows = [&](const Eigen::ArrayXXd& values) {
            return values.middleCols(part.first_row(), mine.ux.cols());
        };
        check((mine.vorticity == rows(all.vorticity)).all(), "vorticity");
        check(((mine.stream_function - rows(all.stream_function)).abs() < 1e-14).all(), "stream function");
    }
}

/// Each of these starts on one rank only. A rank that missed it would hang in the next.
void errors(checks& check) {
    const auto with_lid = [](const rc::datum<rc::vec2>& lid) {
        return rc::stepper{rc::grid{8, 24}, fluid{}, rc::bottom_top(wall, rc::moving(wall, lid)), one_thread,
                           world};
    };
    check.throws<std::invalid_argument>("top side is not finite", [&] { with_lid({std::nan(""), 0}); });
    check.throws<std::runtime_error>("the lid broke", [&] {
        with_lid([](double, double, double t) {
            return t < 5 ? rc::vec2{} : throw std::runtime_error("the lid broke");
        }).run(50);
    });
    check.throws<rc::divergence_error>("diverged at step 16", [&] {
        rc::stepper flow{rc::grid{8, 200}, fluid{rc::fluid_parameters::bgk(1e-3)}, rc::bottom_top(wall, wall),
                         one_thread, world};
        flow.initialize([](double x, double y) {
            return rc::initial_state{.momentum = {std::hypot(x - 4, y - 190) < 2 ? 5.0 : 0.0, 0}};
        });
        flow.run(1000);
    });
    auto flow = cavity(world);
    check.throws<std::invalid_argument>("initial state", [&] {
        flow.initialize([](double, double y) { return rc::initial_state{1 / (y - 0.5)}; });
    });
    flow = cavity(world);
    check(!flow.run(100, 10, [&] { return check.rank != check.size - 1; }) && flow.time() == 10,
          "a stop asked for by one rank");
    check.throws<rc::convergence_error>("max_steps", [&] { rc::solve_steady(flow, {.max_steps = 50}); });
    if (check.size > 1) {
        check.throws<std::invalid_argument>("more than a grid of 7 rows can use", [] {
            return rc::stepper{rc::grid{64, 7}, fluid{}, world};
        });
    }
}

}  // namespace

int main() try {
    const rc::mpi::session session;
    checks check;
    stepping(check);
    closed_cavity(check);
    preconditioned(check);
    other_collision(check);
    measurements(check);
    errors(check);
    return check.failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::printf("unexpected: %s\n", error.what());
    return 1;
}
