#include "support/scheme.hpp"

#include <algorithm>
#include <ricochet/analysis/third_order.hpp>

#include "support/console.hpp"
#include "support/stability.hpp"

namespace rc = ricochet;

namespace example {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

std::string scheme::description() const {
    std::string line = name;
    const auto add = [&](const char* symbol, double value) {
        line += rc::detail::text({", ", symbol, " = ", digits(value, 4)});
    };
    if (name == "generalized" || name == "third-order") {
        add("a2", wall.a2);
        add("a5", wall.a5);
        add("k2", wall.k2.value_or(rc::fitted_k2(fluid, wall.a2)));
        add("k5", wall.k5.value_or(rc::fitted_k5(fluid, wall.a5)));
    }
    add("alpha", fluid.alpha);
    add("beta", fluid.beta);
    add("sigma3", fluid.sigma3);
    add("sigma4", fluid.sigma4);
    add("sigma7", fluid.sigma7);
    add("sigma8", fluid.sigma8);
    return line;
}

scheme_flags::scheme_flags(program& app, scheme_options options) : app_(app), options_(std::move(options)) {
    std::vector<std::string> names{"no-slip",     "classical",   "first-order",
                                   "generalized", "third-order", "conservative"};
    if (options_.interpolations) {
        names.insert(names.end(), {"parabolic", "cubic"});
    }
    for (const std::string& each : options_.own_walls) {
        if (!contains(names, each)) {
            names.push_back(each);
        }
    }
    app.choice(
        "--wall", options_.wall, names,
        options_.compared.empty() ? "The wall" : "Run this wall alone, as --json does, and compare none");
    app.option("--a2", options_.a2, "Generalized wall: a on the normal link");
    app.option(
        "--a5", options_.a5,
        std::string("Generalized wall: a on the diagonals") + (options_.a5 ? "" : " [exact for this flow]"));
    app.option("--k2", k2_, "Generalized wall: k on the normal link [fitted]");
    app.option("--k5", k5_, "Generalized wall: k on the diagonals [fitted]");
    app.option("--alpha", alpha_, "The equilibrium of e over rho; c0^2 = (alpha + 4)/6");
    app.option("--beta", beta_, "The equilibrium of epsilon over rho");
    app.option("--sigma3", sigma3_, "1/s - 1/2 of the energy e; the bulk viscosity is -alpha sigma3/6");
    app.option("--sigma4", sigma4_, "1/s - 1/2 of the stresses; the viscosity is sigma4/3");
    app.option("--sigma7", sigma7_,
               "1/s - 1/2 of the heat flux q; walls of third order and more may pick their own");
    app.option("--sigma8", sigma8_, "1/s - 1/2 of epsilon");
}

scheme scheme_flags::one(const rc::fluid_parameters& defaults) const {
    return resolve({options_.wall}, defaults).front();
}

bool scheme_flags::compares() const {
    return !app_.given("--wall") && !app_.wants_json() && !options_.compared.empty();
}

std::vector<scheme> scheme_flags::all(const rc::fluid_parameters& defaults) const {
    return resolve(compares() ? options_.compared : std::vector{options_.wall}, defaults);
}

std::vector<scheme> scheme_flags::resolve(const std::vector<std::string>& names,
                                          const rc::fluid_parameters& defaults) const {
    if (!contains(names, "generalized")) {
        for (const char* flag : {"--a2", "--a5", "--k2", "--k5"}) {
            app_.refuse(flag, "has no effect without --wall generalized");
        }
    }
    std::vector<scheme> schemes;
    for (const std::string& name : names) {
        rc::fluid_parameters fluid{alpha_.value_or(defaults.alpha),   beta_.value_or(defaults.beta),
                                   sigma3_.value_or(defaults.sigma3), sigma4_.value_or(defaults.sigma4),
                                   sigma7_.value_or(defaults.sigma7), sigma8_.value_or(defaults.sigma8)};
        fluid.validate();
        try {
            if (name == "third-order" && !sigma7_) {
                fluid.sigma7 = rc::third_order_sigma7(fluid);
            }
            if (contains(options_.tuned, name)) {
                fluid.sigma7 = sigma7_.value_or(1 / (6 * fluid.sigma4));
            }
            if (contains(options_.tuned, name) && (name == "cubic" || name == "no-slip")) {
                fluid.sigma3 = sigma3_.value_or(fluid.sigma4);
                fluid.sigma8 = sigma8_.value_or(fluid.sigma4);
            }
            schemes.push_back(named(name, fluid));
        } catch (const std::invalid_argument& error) {
            rc::detail::reject({"the ", name, " wall: ", error.what(),
                                names.size() > 1 ? " (--wall runs another wall alone)" : ""});
        }
    }
    return schemes;
}

scheme scheme_flags::named(const std::string& name, const rc::fluid_parameters& fluid) const {
    scheme made{name, fluid, {.a2 = 0, .a5 = 0, .k2 = 0, .k5 = 0}};
    if (name == "first-order") {
        made.wall = {.a2 = 1, .a5 = 1};
    } else if (name == "third-order") {
        made.wall = rc::third_order_wall(fluid);
    } else if (name == "generalized") {
        const std::optional<double> given = !options_.a5 && compares() ? options_.compared_a5 : options_.a5;
        const double a5 = given ? *given : rc::exact_poiseuille_a5(fluid);
        made.wall = {.a2 = options_.a2, .a5 = a5, .k2 = k2_, .k5 = k5_};
    }
    if (options_.check_stability && !contains(options_.own_walls, name)) {
        require_stable(made);
    }
    return made;
}

}  // namespace example
