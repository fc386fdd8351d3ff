// The permeability of a medium: a square array of cylinders, or a picture.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <optional>
#include <ricochet/ricochet.hpp>
#include <string>

#include "support/converge.hpp"
#include "support/example.hpp"
#include "support/flow_tools.hpp"
#include "support/mask_flags.hpp"
#include "support/surfaces.hpp"

namespace rc = ricochet;

namespace {

struct medium {
    rc::grid size;
    rc::shape solid;
};

medium square_array(int n, double solid_fraction) {
    if (!(solid_fraction > 0 && solid_fraction < std::numbers::pi / 4)) {
        throw std::invalid_argument("--solid-fraction = " + example::digits(solid_fraction) +
                                    " is outside its valid range (0, 0.785398), where the cylinders touch");
    }
    return {{n, n}, rc::circle({n / 2.0, n / 2.0}, n * std::sqrt(solid_fraction / std::numbers::pi))};
}

template <class Flow>
void save(const Flow& flow, const std::string& suffix, example::program& app) {
    app.draw(example::field_plot{
        .name = "flow" + suffix,
        .label = "speed",
        .colour = example::sample(
            flow, [](const rc::node_state& s) { return std::hypot(s.velocity.x, s.velocity.y); }),
        .contours = flow.time() > 0 ? example::streamlines(flow) : example::field{}});
    rc::write_vtk(app.path("porous" + suffix + ".vti"), flow);
}

/// `found` is in the square of the pixel's unit.
void report(const rc::permeability_result& found, const rc::fallback_counts& fallen, rc::grid size,
            const rc::permeability_options& options, example::program& app) {
    const double area = options.pixel_size * options.pixel_size;
    const bool is_physical = app.given("--pixel-size");
    const bool along_y = options.along == rc::flow_axes::y;
    const double permeability = along_y ? found.yy : found.xx;
    const double length = along_y ? size.ny : size.nx;
    const double drag = length * length * area / permeability;

    example::table results{"quantity", "value"};
    const auto add = [&](const char* label, const char* key, auto value) {
        results.add({label, value});
        app.report(key, value);
    };
    add("porosity", "porosity", found.porosity);
    add("connected porosity", "connected_porosity", found.connected_porosity);
    add("permeability (cells^2)", "permeability", permeability / area);
    if (is_physical) {
        add("  in the unit of --pixel-size, squared", "physical_permeability", permeability);
    }
    add("drag", "drag", drag);
    add("links that step down to a parabola", "parabolic_links", fallen.parabolic);
    add("  to a line", "linear_links", fallen.linear);
    add("  to bounce back", "fallback_links", fallen.classical);
    add("steps", "steps", found.steps);
    results.print();

    const auto add_tensor = [&](const char* label, const char* key, double unit) {
        const std::array<std::array<double, 2>, 2> rows{
            {{found.xx / unit, found.xy / unit}, {found.yx / unit, found.yy / unit}}};
        example::table tensor{label, "drive along x", "drive along y"};
        tensor.add({"flow along x", rows[0][0], rows[0][1]});
        tensor.add({"flow along y", rows[1][0], rows[1][1]});
        tensor.print();
        app.report(key, rows);
    };
    if (options.along == rc::flow_axes::both) {
        add_tensor("tensor (cells^2)", "tensor", area);
        if (is_physical) {
            add_tensor("tensor (unit^2)", "physical_tensor", 1);
        }
    }
    example::warn(found.warnings);
    app.report("warnings", found.warnings);
}

template <rc::precision T>
using watcher = std::function<void(const rc::stepper<rc::mrt<T, rc::linear>>&, rc::side)>;

template <rc::precision T>
rc::permeability_result solve(const medium& cell, const example::scheme& chosen,
                              const rc::permeability_options& options, const watcher<T>& watch) {
    return example::with_surface(chosen.name, [&](auto wall) {
        return rc::permeability(cell.size, rc::mrt<T, rc::linear>{chosen.fluid},
                                rc::obstacle{cell.solid, wall}, options, watch);
    });
}

template <rc::precision T>
void simulate(const medium& cell, const example::scheme& chosen, rc::permeability_options options,
              example::program& app) {
    std::optional<example::progress> bar{"porous"};
    options.steady.progress = bar->of_steady();
    rc::fallback_counts fallen;
    const rc::permeability_result found =
        solve<T>(cell, chosen, options, [&](const auto& flow, rc::side entry) {
            bar.emplace("porous");  // which wipes its line
            fallen = flow.fallbacks();
            save(flow, options.along == rc::flow_axes::both && entry == rc::side::bottom ? "_y" : "", app);
        });
    report(found, fallen, cell.size, options, app);
}

/// The permeability in the cells of `coarse`, and the drag.
template <rc::precision T>
std::vector<double> numbers_of(const medium& fine, rc::grid coarse, const example::scheme& chosen,
                               rc::permeability_options options) {
    options.pixel_size = 1.0 * coarse.nx / fine.size.nx;
    const rc::permeability_result found = solve<T>(fine, chosen, options, [](const auto&, rc::side) {});
    example::warn(found.warnings);
    const bool along_y = options.along == rc::flow_axes::y;
    const double permeability = along_y ? found.yy : found.xx;
    return {permeability, std::pow(along_y ? coarse.ny : coarse.nx, 2) / permeability};
}

}  // namespace

void example::run(program& app) {
    int n = 128;
    double solid_fraction = 0.3;
    std::string sides = "periodic";
    std::string along = "x";
    std::optional<double> pixel_size;
    bool march = false;
    app.describe("Permeability of a medium, in Stokes flow.");
    app.option("--n", n, "Nodes a side of the square array's cell", {.low = 2});
    app.option("--solid-fraction", solid_fraction, "The cylinder's share of that cell");
    mask_flags picture{app};
    app.choice("--sides", sides, {"periodic", "closed", "mirrored"},
               "Unless periodic, pressure at two ends drives the flow");
    app.choice("--along", along, {"x", "y", "both"}, "The direction of the drive; both gives the tensor");
    app.option("--pixel-size", pixel_size, "The length of a cell, for a permeability in physical units");
    app.flag("--march", march, "Reach the steady state by plain stepping");
    const scheme_flags schemes{app, {.wall = "centred", .own_walls = curved_walls, .check_stability = false}};
    const converge_flags converge{app};
    const precision_flag precision{app};
    app.parse();
    if (picture.has_file()) {
        app.refuse("--n", "contradicts --image");
        app.refuse("--solid-fraction", "contradicts --image");
    }
    require_positive("--pixel-size", pixel_size.value_or(1));
    const std::map<std::string, rc::medium_sides> named_sides{{"periodic", rc::medium_sides::periodic},
                                                              {"closed", rc::medium_sides::closed},
                                                              {"mirrored", rc::medium_sides::mirrored}};
    const std::map<std::string, rc::flow_axes> named_axes{
        {"x", rc::flow_axes::x}, {"y", rc::flow_axes::y}, {"both", rc::flow_axes::both}};
    const rc::permeability_options options{.sides = named_sides.at(sides),
                                           .along = named_axes.at(along),
                                           .pixel_size = pixel_size.value_or(1),
                                           .threads = app.threads(),
                                           .steady = {.accelerate = !march}};

    const std::string wall = schemes.one(rc::fluid_parameters::trt(1.0 / 6)).name;
    if (wall != "classical" &&
        std::find(curved_walls.begin(), curved_walls.end(), wall) == curved_walls.end()) {
        throw std::invalid_argument("--wall " + wall +
                                    " is for flat sides; here take no-slip, centred, bouzidi, "
                                    "multireflection, parabolic, cubic or classical");
    }
    // With two relaxation times and a fixed sigma4 sigma7, --sigma4 does not change the result. Where that
    // product is 1/6, the bulk is as accurate as the best walls. At 1/8 the sum over the nodes of a slit is
    // its flux.
    const bool high_order =
        wall == "no-slip" || wall == "multireflection" || wall == "parabolic" || wall == "cubic";
    const double viscosity =
        schemes.one(rc::fluid_parameters::trt(high_order ? 1.0 / 12 : 1.0 / 6)).fluid.viscosity();
    const scheme chosen = schemes.one(rc::fluid_parameters::trt(viscosity, high_order           ? 1.0 / 6
                                                                           : picture.has_file() ? 1.0 / 8
                                                                                                : 3.0 / 16));
    const std::optional<rc::mask> pixels = picture.has_file() ? std::optional{picture.read()} : std::nullopt;
    const auto medium_at = [&](int resolution) {
        if (!pixels) {
            return square_array(resolution, solid_fraction);
        }
        const rc::mask split{rc::grid{resolution * pixels->size().nx, resolution * pixels->size().ny},
                             [&](int i, int j) { return pixels->is_solid(i / resolution, j / resolution); }};
        return medium{split.size(), split};
    };
    const medium cell = medium_at(pixels ? 1 : n);
    precision.dispatch([&]<class T>(T) {
        if (!converge.is_wanted()) {
            simulate<T>(cell, chosen, options, app);
            return;
        }
        app.refuse("--pixel-size",
                   "contradicts --converge, which gives the permeability in the cells of --n or the picture");
        if (options.along == rc::flow_axes::both) {
            throw std::invalid_argument("--converge takes one direction: give --along x or y");
        }
        const rc::refinement_options grids{.first = pixels ? 1 : std::max(n / 4, 2),
                                           .most = pixels ? 6 : 3 * n};
        converge.run({"permeability", "drag"}, grids, [&](int resolution) {
            return numbers_of<T>(medium_at(resolution), cell.size, chosen, options);
        });
    });
}
