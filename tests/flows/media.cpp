// The permeability of a medium in one call.

#include <cmath>
#include <random>
#include <ricochet/ricochet.hpp>

#include "support/catch.hpp"

namespace media {

namespace rc = ricochet;
constexpr rc::medium_sides periodic = rc::medium_sides::periodic;
constexpr rc::medium_sides closed = rc::medium_sides::closed;
constexpr rc::medium_sides mirrored = rc::medium_sides::mirrored;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;

/// From the top down, with # for solid.
rc::mask drawn(const std::vector<std::string>& rows) {
    const rc::grid size{static_cast<int>(rows[0].size()), static_cast<int>(rows.size())};
    return {size, [&](int i, int j) { return rows[size.ny - 1 - j][i] == '#'; }};
}

rc::mask transposed(const rc::mask& solid) {
    return {{solid.size().ny, solid.size().nx}, [&](int i, int j) { return solid.is_solid(j, i); }};
}

rc::mask scattered(rc::grid size) {
    std::mt19937 random{7};
    return {size, [&](int, int) { return random() % 6 == 0; }};
}

/// The mean of the parabola y (h - y) / 2 over a slit.
double of_slit(double width) { return width * width / 12; }

TEST_CASE("slits have Poiseuille's permeability, and closed pores add only to the porosity") {
    const rc::mask layers =
        drawn({"#####", ".....", ".....", ".....", "#####", "#..##", "#####", ".....", "#####"});
    const double exact = 9e-12 * (3 * of_slit(3) + of_slit(1)) / 9;
    for (const rc::medium_sides sides : {periodic, closed, mirrored}) {
        const rc::permeability_result found = rc::permeability(layers, {.sides = sides, .pixel_size = 3e-6});
        CHECK_THAT(found.xx, WithinRel(exact, 1e-9));
        CHECK((std::abs(found.yx) < 1e-9 * exact && found.xy == 0 && found.yy == 0));
        CHECK((found.porosity == 22.0 / 45 && found.connected_porosity == 20.0 / 45));
        const rc::permeability_result turned = rc::permeability(
            transposed(layers), {.sides = sides, .along = rc::flow_axes::y, .pixel_size = 3e-6});
        CHECK_THAT(turned.yy, WithinRel(exact, 1e-9));
        CHECK((std::isnan(turned.xx) && turned.warnings.empty()));
    }
}

TEST_CASE("a closed side is a wall, and a mirrored one the middle of a slit") {
    const rc::mask floor = drawn({"...", "...", "...", "###"});
    CHECK_THAT(rc::permeability(floor, {.sides = closed}).xx, WithinRel(0.75 * of_slit(3), 1e-9));
    CHECK_THAT(rc::permeability(floor, {.sides = mirrored}).xx, WithinRel(0.75 * of_slit(6), 1e-9));
    CHECK_THAT(rc::permeability(rc::mask{{3, 5}}, {.sides = closed}).yy, WithinRel(of_slit(3), 1e-9));
    for (const rc::medium_sides sides : {periodic, mirrored}) {
        CHECK_THAT(test::error_of([&] {
                       rc::permeability(rc::mask{{3, 5}}, {.sides = sides});
                   }),
                   mentions("infinite"));
    }
    CHECK_THAT(test::error_of([&] { rc::permeability(floor, {.pixel_size = -1}); }), mentions("pixel_size"));
}

TEST_CASE("slanted slits have the tensor k t t^T") {
    // They run along t = (2, -1) / sqrt(5), and take three quarters of each period.
    const double period = 40 / std::sqrt(5.0);
    const rc::shape bands = rc::signed_distance(
        [](double x, double y) { return std::abs(std::remainder(x + 2 * y - 0.2, 40)) - 5; });
    const double k = 0.75 * std::pow(0.75 * period, 2) / 12;
    const rc::permeability_result found = rc::permeability({40, 20}, bands);
    CHECK_THAT(found.xx, WithinRel(0.8 * k, 0.01));
    CHECK_THAT(found.xy, WithinRel(-0.4 * k, 0.01));
    CHECK_THAT(found.yx, WithinRel(-0.4 * k, 0.01));
    CHECK_THAT(found.yy, WithinRel(0.2 * k, 0.01));
    CHECK(found.warnings.empty());
}

TEST_CASE("a mirrored medium is the periodic one of its four images") {
    const rc::mask rock = scattered({17, 13});
    const rc::mask images{
        {34, 26}, [&](int i, int j) { return rock.is_solid(std::min(i, 33 - i), std::min(j, 25 - j)); }};
    const rc::permeability_result whole = rc::permeability(images);
    const rc::permeability_result found = rc::permeability(rock, {.sides = mirrored});
    CHECK_THAT(found.xx, WithinRel(whole.xx, 1e-8));
    CHECK_THAT(found.yy, WithinRel(whole.yy, 1e-8));
    CHECK(found.warnings.empty());
}

TEST_CASE("neither the viscosity nor a turn changes the permeability") {
    const rc::mask rock = scattered({17, 13});
    for (const rc::medium_sides sides : {periodic, closed, mirrored}) {
        const rc::permeability_result found = rc::permeability(rock, {.sides = sides});
        const rc::permeability_result turned =
            rc::permeability({13, 17}, rc::mrt<double, rc::linear>{rc::fluid_parameters::trt(0.6, 1.0 / 8)},
                             rc::obstacle{transposed(rock), rc::centred_interpolation{}}, {.sides = sides},
                             [](const auto&, rc::side) {});
        CHECK_THAT(turned.yy, WithinRel(found.xx, 1e-8));
        CHECK_THAT(turned.xx, WithinRel(found.yy, 1e-8));
        CHECK_THAT(found.xy, WithinAbs(found.yx, 1e-8));
    }
}

TEST_CASE("a blocked path is located") {
    const auto cause = [](const rc::mask& solid, rc::medium_sides sides,
                          rc::flow_axes along = rc::flow_axes::x) {
        const rc::permeability_result found = rc::permeability(solid, {.sides = sides, .along = along});
        CHECK(((along == rc::flow_axes::x ? found.xx : found.yy) == 0 && found.connected_porosity == 0));
        REQUIRE(found.warnings.size() == 1);
        return found.warnings[0];
    };
    const rc::mask frame = drawn({"...##", ".#.##", "...##"});
    const rc::mask corners = drawn({"..#...", "...#..", "..#...", "..#..."});
    const rc::mask stairs = drawn({"####", "##..", "#..#", "..##", "####"});
    for (const rc::medium_sides sides : {periodic, closed, mirrored}) {
        CHECK_THAT(cause(frame, sides),
                   mentions("along x: 2 columns at the right side are all solid") && mentions("crop"));
        CHECK_THAT(cause(transposed(frame), sides, rc::flow_axes::y),
                   mentions("along y: 2 rows at the top side"));
        CHECK_THAT(cause(corners, sides), mentions("no further than the node (2, 2)"));
        CHECK_THAT(cause(transposed(corners), sides, rc::flow_axes::y),
                   mentions("bottom side the fluid gets no further than the node (2, 2)"));
        CHECK_THAT(cause(drawn({"##", "##"}), sides), mentions("every node is solid"));
    }
    CHECK_THAT(cause(stairs, periodic), mentions("do not go on where the two are joined"));
    CHECK(rc::permeability(stairs, {.sides = closed}).xx > 0);
}

TEST_CASE("ends that do not match are a warning if they are joined") {
    const rc::mask wedge{{12, 14}, [](int i, int j) { return j <= i; }};
    CHECK_THAT(rc::permeability(wedge).warnings.at(0),
               mentions("left side differs from the right side at 11 of 14 nodes"));
    CHECK(rc::permeability(wedge, {.sides = closed, .along = rc::flow_axes::x}).warnings.empty());
}

}  // namespace media
