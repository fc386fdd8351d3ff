#include <algorithm>
#include <cmath>
#include <ricochet/geometry/fluid_regions.hpp>
#include <ricochet/geometry/rasterizer.hpp>
#include <ricochet/geometry/shape.hpp>
#include <ricochet/geometry/units.hpp>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace geometry {

namespace rc = ricochet;
using test::error_of;
using test::mentions;

rc::detail::domain whole(rc::grid size, bool periodic_x, bool periodic_y) {
    return {size, periodic_x, periodic_y, {}, {0, size.ny}, {0, size.ny}, {0, size.ny}, periodic_y};
}

rc::detail::solid_map map_of(const rc::shape& solid, const rc::detail::domain& layout) {
    rc::detail::solid_map map{layout};
    const rc::detail::solid_set shapes{layout, {region_of(solid)}};
    rc::detail::rasterizer{layout, shapes}.draw(map, [](rc::side, int) { return false; });
    return map;
}

/// The solid nodes as rows of text, the top one first.
std::vector<std::string> drawn(const rc::shape& solid, rc::grid size, bool periodic = false) {
    const rc::detail::solid_map map = map_of(solid, whole(size, periodic, periodic));
    std::vector<std::string> rows(size.ny);
    for (int n = 0; n < size.nx * size.ny; ++n) {
        rows[size.ny - 1 - n / size.nx] += map.is_solid({n % size.nx, n / size.nx}) ? '#' : '.';
    }
    return rows;
}

using picture = std::vector<std::string>;

TEST_CASE("shapes cover the nodes inside them") {
    CHECK(drawn(rc::circle({2, 2}, 1.6), {5, 4}) == picture{".##..", "####.", "####.", ".##.."});
    CHECK(drawn(rc::box({0, 0}, {5, 3}) - rc::circle({2, 2}, 1), {5, 4}) ==
          picture{".....", "#..##", "#..##", "#####"});
    CHECK(drawn(rc::box({0, 0}, {1, 1}) | rc::box({3, 1}, {9, 2}), {5, 2}) == picture{"...##", "#...."});
    CHECK(drawn(rc::signed_distance([](double x, double y) { return y - x / 2; }), {5, 2}) ==
          picture{"...##", ".####"});
    const picture notched{"#...#", "##.##", "#####"};
    CHECK(drawn(rc::polygon({{0, 0}, {5, 0}, {5, 3}, {4.5, 3}, {2.5, 1}, {0.5, 3}, {0, 3}}), {5, 3}) ==
          notched);
    CHECK(drawn(rc::polygon({{0, 3}, {0.5, 3}, {2.5, 1}, {4.5, 3}, {5, 3}, {5, 0}, {0, 0}}), {5, 3}) ==
          notched);
    CHECK(rc::polygon({{0, 0}, {2, 0}, {0, 2}}).contains({1, 1}));
}

TEST_CASE("bounded shapes cross periodic seams") {
    const picture corners{"#...#", ".....", "#...#"};
    CHECK(drawn(rc::circle({0, 0}, 1), {5, 3}, true) == corners);
    CHECK(
        drawn(rc::signed_distance([](double x, double y) { return std::hypot(x, y) - 1; }, {-1, -1}, {1, 1}),
              {5, 3}, true) == corners);
    CHECK(drawn(rc::circle({0, 0}, 1), {5, 3}) == picture{".....", ".....", "#...."});
    CHECK(drawn(rc::box({-1, -1}, {6, 4}) - rc::circle({5, 3}, 1), {5, 3}, true) ==
          picture{".###.", "#####", ".###."});
}

TEST_CASE("a link is cut where the surface is") {
    const rc::shape disc = rc::circle({0, 0}, 2);
    CHECK_THAT(rc::detail::indexed_region{region_of(disc)}
                   .first_hit({{2, 2}, {-1, -1}}, {})
                   .value_or(rc::detail::surface_hit{})
                   .fraction,
               test::WithinAbs(2 - std::sqrt(2.0), 1e-12));
}

TEST_CASE("a far or huge shape on a periodic grid is drawn, or refused with the cause") {
    const auto error = [](const rc::shape& solid) {
        return error_of([&] { return drawn(solid, {64, 64}, true); });
    };
    CHECK_THAT(error(rc::circle({1e300, 16}, 3)), mentions("obstacle 0 reaches x = 1e+300"));
    CHECK_THAT(error(rc::box({0, 0}, {9, 9}) - rc::circle({0, -1e11}, 3)), mentions("y = -1"));
    CHECK_THAT(error(rc::plate({{0, 0}, {6400, 3200}})), mentions("copies of it overlap"));
    CHECK(drawn(rc::circle({5e8, -3e8}, 1), {5, 3}, true) == picture{"#...#", ".....", "#...#"});
    CHECK(drawn(rc::box({-1e9, -1}, {1e9, 1}), {2, 3}, true) == picture{"##", "..", "##"});
    CHECK(drawn(rc::circle({1e300, 0}, 1), {2, 1}) == picture{".."});
}

TEST_CASE("each of many holes and islands is found, across seams too") {
    // The node (i, j) is cut out if i + j is even, and put back if i is a multiple of 3.
    rc::shape chain = rc::box({0, 0}, {12, 6});
    rc::shape holes = rc::circle({0.5, 0.5}, 0.3);
    picture cut(6, std::string(12, '#'));
    picture mended = cut;
    for (int n = 0; n < 72; ++n) {
        const int i = n % 12;
        const int j = n / 12;
        if ((i + j) % 2 == 0) {
            const rc::shape hole = rc::circle({i + 0.5 + 12 * (n % 5 - 2), j + 0.5 - 6 * (n % 3)}, 0.3);
            holes = hole | holes;
            chain = i % 3 == 0 ? (chain - hole) | hole : chain - hole;
            cut[5 - j][i] = '.';
            mended[5 - j][i] = i % 3 == 0 ? '#' : '.';
        }
    }
    CHECK(drawn(rc::box({0, 0}, {12, 6}) - holes, {12, 6}, true) == cut);
    CHECK(drawn(chain, {12, 6}, true) == mended);
    CHECK(drawn(chain.translated({12, 6}), {12, 6}, true) == mended);
}

TEST_CASE("a long chain of differences does not overflow the stack") {
    const rc::shape hole = rc::circle({1.5, 0.5}, 0.3);
    rc::shape chain = rc::box({0, 0}, {3, 1}) - hole;
    const rc::shape aside = hole.translated({0, 9});
    for (int k = 0; k < 50000; ++k) {
        chain = chain - aside;
    }
    CHECK((chain.contains({0.5, 0.5}) && !chain.contains({1.5, 0.5})));

    rc::shape rings = rc::circle({0, 0}, 1);
    for (int radius = 2; radius <= 1002; ++radius) {
        rings = rc::circle({0, 0}, radius) - rings;
    }
    CHECK((rings.contains({1.5, 0}) && !rings.contains({2.5, 0}) && !rings.contains({0.5, 0})));
    CHECK_THAT(error_of([&] { return drawn(rings, {2, 2}); }), mentions("more than 1000 deep"));
}

TEST_CASE("the index finds just the boxes that a place or its images meet") {
    std::vector<rc::detail::bounds> squares;
    for (int j = 0; j < 10; ++j) {
        for (int i = 0; i < 10; ++i) {
            squares.push_back({{1.0 * i, 1.0 * j}, {i + 0.5, j + 0.5}});
        }
    }
    const auto met = [index = rc::detail::box_index{squares}](rc::detail::bounds place, rc::vec2 period) {
        std::vector<int> found;
        index.for_each_near_in_order(place, period, [&](int k) { found.push_back(k); });
        return found;
    };
    CHECK(met({{3.5, 4.2}, {4, 5.2}}, {}) == std::vector{43, 44, 53, 54});
    CHECK(met({{3.6, 0}, {3.9, 9}}, {}).empty());
    CHECK(met({{-19.9, 7.1}, {-19.8, 7.2}}, {4, 0}) == std::vector{70, 74, 78});
}

TEST_CASE("an outline of many points holds the nodes of its circle") {
    std::vector<rc::vec2> points;
    for (int k = 0; k < 200; ++k) {
        const double angle = k * std::acos(-1.0) / 100;
        points.push_back(rc::vec2{2, 2} + 1.6 * rc::vec2{std::cos(angle), std::sin(angle)});
    }
    CHECK(drawn(rc::polygon(points), {5, 4}) == picture{".##..", "####.", "####.", ".##.."});
    const rc::detail::solid_map map = map_of(rc::plate(points), whole({5, 4}, false, false));
    CHECK((map.is_open({2, 1}, {1, 0}) && !map.is_open({3, 1}, {1, 0})));
}

TEST_CASE("bad shapes are refused") {
    CHECK_THAT(error_of([] { return rc::circle({0, 0}, -1); }), mentions("radius = -1"));
    CHECK_THAT(error_of([] { return rc::box({2, 0}, {1, 1}); }), mentions("upper corner's x = 1"));
    CHECK_THAT(error_of([] { return rc::polygon({{0, 0}, {1, 1}}); }), mentions("vertices = 2"));
    CHECK_THAT(
        error_of([] {
            return rc::signed_distance([](double x, double) { return std::sqrt(-x); }).contains({1, 1});
        }),
        mentions("not a number at x = 1"));
    CHECK_THAT(error_of([] { rc::mask{{2, 2}}.set_solid(2, 0); }), mentions("i = 2"));
}

bool is_open(const picture& rows, bool periodic_x, bool periodic_y) {
    const rc::grid size{static_cast<int>(rows[0].size()), static_cast<int>(rows.size())};
    rc::mask solid{size};
    for (int n = 0; n < size.nx * size.ny; ++n) {
        solid.set_solid(n % size.nx, n / size.nx, rows[n / size.nx][n % size.nx] == '#');
    }
    const rc::detail::domain layout = whole(size, periodic_x, periodic_y);
    rc::detail::partition alone;
    const rc::detail::fluid_regions regions{layout, map_of(solid, layout), alone};
    return std::any_of(regions.all().begin(), regions.all().end(),
                       [](const auto& each) { return each.spans_x(); });
}

TEST_CASE("an open path must lead all the way round") {
    CHECK(is_open({"#####", ".....", "#####"}, true, false));
    CHECK_FALSE(is_open({"..#..", "..#..", "..#.."}, true, true));
    const picture descending{"...##", "##.##", "##...", "#####"};
    CHECK(is_open(descending, false, false));
    CHECK_FALSE(is_open(descending, true, true));
    const picture through_the_seam{"...##", "#####", ".#..."};
    CHECK(is_open(through_the_seam, true, true));
    CHECK_FALSE(is_open(through_the_seam, false, false));
    CHECK_FALSE(is_open({"..#..", ".#...", "..#.."}, true, true));  // pixels that touch at a corner
}

TEST_CASE("units convert both ways") {
    // Water at 0.2 m/s past 1 cm on 20 cells: dx = 0.5 mm, and dt = 0.125 ms at a lattice speed of 0.05.
    const rc::units water{
        {.length = 0.01, .speed = 0.2, .viscosity = 1e-5, .density = 1000, .resolution = 20}};
    using q = rc::quantity;
    for (const auto& [what, unit] : {std::pair{q::length, 5e-4},
                                     {q::area, 2.5e-7},
                                     {q::time, 1.25e-4},
                                     {q::velocity, 4.0},
                                     {q::vorticity, 8000.0},
                                     {q::viscosity, 2e-3},
                                     {q::density, 1e3},
                                     {q::momentum, 4e3},
                                     {q::pressure, 16e3},
                                     {q::body_force, 3.2e7},
                                     {q::force, 8.0},
                                     {q::torque, 4e-3}}) {
        CHECK_THAT(water.to_physical(what, 3), test::WithinRel(3 * unit, 1e-14));
        CHECK_THAT(water.to_lattice(what, 3 * unit), test::WithinRel(3.0, 1e-14));
    }
    CHECK_THAT(water.lattice_viscosity(), test::WithinRel(0.005, 1e-14));
    CHECK_THAT(water.reynolds(), test::WithinRel(200.0, 1e-14));
}

TEST_CASE("units warn of a flow that is too fast or too coarse") {
    CHECK(rc::units{{.length = 1, .speed = 1, .viscosity = 0.01, .resolution = 50}}.warnings().empty());
    const auto warnings =
        rc::units{{.length = 1, .speed = 1, .viscosity = 1e-3, .resolution = 50, .lattice_speed = 0.2}}
            .warnings();
    REQUIRE(warnings.size() == 2);
    CHECK_THAT(warnings[0], mentions("Mach number 0.35"));
    CHECK_THAT(warnings[1], mentions("cell Reynolds number 20") && mentions("resolution to 67"));
    CHECK_THAT(error_of([] { return rc::units{{.length = 1, .speed = 1, .viscosity = 1}}; }),
               mentions("resolution = 0"));
}

TEST_CASE("units warn of a thick fluid, and take a lattice viscosity or a relaxation time") {
    // Re = 0.1 on 20 cells, so the lattice viscosity is 200 times the lattice speed.
    rc::flow_scales scales{.length = 1e-4, .speed = 1e-3, .viscosity = 1e-6, .resolution = 20};
    const auto warnings = [&] { return rc::units{scales}.warnings(); };
    const auto speed = [&] { return rc::units{scales}.to_lattice(rc::quantity::velocity, 1e-3); };
    REQUIRE(warnings().size() == 1);
    CHECK_THAT(warnings()[0], mentions("viscosity 10 is above 0.6") && mentions("lattice_viscosity"));
    scales.lattice_viscosity = 0.6;
    CHECK(warnings().empty());
    CHECK_THAT(speed(), test::WithinRel(0.003, 1e-14));
    scales.relaxation_time = 0.8;
    CHECK_THAT(error_of(speed), mentions("lattice_viscosity = 0.6 contradicts relaxation_time = 0.8"));
    scales.lattice_viscosity.reset();
    CHECK_THAT(speed(), test::WithinRel(5e-4, 1e-14));
    CHECK_THAT(rc::units{scales}.mach(), test::WithinRel(5e-4 * std::sqrt(3.0), 1e-14));
    scales.lattice_speed = 5e-4;
    CHECK_THAT(rc::units{scales}.lattice_viscosity(), test::WithinRel(0.1, 1e-14));
    scales.lattice_speed = 0.01;
    CHECK_THAT(error_of(speed), mentions("lattice_speed = 0.01 contradicts relaxation_time"));
    scales.relaxation_time = 0.5;
    CHECK_THAT(error_of(speed), mentions("relaxation_time = 0.5"));

    scales = {.length = 1, .speed = 1, .viscosity = 0.01, .resolution = 20, .lattice_viscosity = 0.1};
    REQUIRE(warnings().size() == 1);
    CHECK_THAT(warnings()[0], mentions("Mach number 0.87") && mentions("lower lattice_viscosity"));
    scales.resolution = 5;
    CHECK_THAT(error_of(speed), mentions("lattice speed 2"));
}

}  // namespace geometry
