// Outlines from files, and shapes that are placed and intersected, through to loads and checkpoints.

#include "io/support.hpp"
#include "support/catch.hpp"

namespace outlines {

namespace rc = ricochet;
using test::mentions;
using test::WithinAbs;
using points = std::vector<rc::vec2>;

points read(const std::string& bytes) {
    const test::scratch folder;
    test::put_file(folder / "outline", bytes);
    return rc::read_outline(folder / "outline");
}

TEST_CASE("every form of an outline gives the same vertices") {
    const std::string selig = "1.0 0.0\n0.5 0.25\n0.0 0.0\n0.5 -0.125\n1.0 0.0\n";
    const std::string surfaces = "0 0\n0.5 0.25\n1 0\n\n0 0\n0.5 -0.125\n1 0\n";
    std::string wide = "\xff\xfe";
    for (const char c : selig) {
        wide += {c, '\0'};
    }
    for (const std::string& form : std::vector<std::string>{
             selig, "NACA 4412\n" + selig, "4412\n" + selig, "12% Joukowski\n" + selig, wide, surfaces,
             "3. 3.\n\n" + surfaces, "Clark Y\n 3.0  3.0\n\n" + surfaces,
             "\xef\xbb\xbfx,y\r\n1,0\r\n.5,.25\r\n0,0\r\n+5D-1,-1.25e-1",
             "y;x\r0;1\r0,25;0,5\r0;0\r-0,125;0,5\r", ",x,y\n0,1,0\n1,0.5,0.25\n2,0,0\n3,0.5,-0.125\n",
             "1 0 0\n0.5 0 0.25\n0 0 0 # nose\n0.5 0 -0.125\n"}) {
        CAPTURE(form);
        CHECK(read(form) == points{{1, 0}, {0.5, 0.25}, {0, 0}, {0.5, -0.125}});
    }
    CHECK(read("2 2\n4 2\n4 4\n3 5\n2 4\n").size() == 5);  // the first point is no pair of counts
    for (const char* decimal :
         {"1.250,1\n0,0\n0,2\n", "1,2500;1\n0;0\n0;2\n", "1,250;1\n0,125;0\n0;2\n", "1,250;1\n0;0\n0;2000\n",
          "1,250;1,000\n2,000;1,000\n2,000;3,000\n", "NACA,4412,root\n1.25,1\n0,0\n0,2\n"}) {
        CHECK(read(decimal).at(0) == rc::vec2{1.25, 1});
    }
}

TEST_CASE("what catalogues of airfoils put round the points is skipped") {
    const std::string inner = "0.5 0.25\n0.0 0.0\n0.5 -0.125\n";
    const std::string selig = "1.0 0.0\n" + inner;
    for (const std::string& form : std::vector<std::string>{
             "NACA 2.5411\n" + selig, "12.5 % Joukowski\n" + selig, "Wing\nCamber: 1.5\n" + selig,
             "x\t\ty\n1.0\t\t0.0\n" + inner, "Wing\n-2.0 3.0 -2.5 3.5\n" + selig,
             selig + "http://example.org/4412\n", selig + "Thickness: 7.99%\n", selig + "\n(15%)\n",
             selig + "\n26/10/2001 www.example.org\n", selig + "\nCamber\t1.73\n",
             selig + "\nChanges\n0.99976 -0.00015 -> 1.0 0.0\n"}) {
        CAPTURE(form);
        CHECK(read(form) == points{{1, 0}, {0.5, 0.25}, {0, 0}, {0.5, -0.125}});
    }
    CHECK(read("NACA\n1.0 ......\n1.0 (0.002)\n0.5 0.25\n0.0 ......\n0.0 0.0\n1.0 (-0.002)\n") ==
          points{{1, 0.002}, {0.5, 0.25}, {0, 0}, {1, -0.002}});
}

TEST_CASE("a doubtful outline is refused with its cause") {
    for (const auto& each : std::vector<std::pair<std::string, std::string>>{
             {"", "needs 3 points"},
             {"1,0\n#N/A,0.2\n0,0\n0.5,-0.1\n", "line 2"},
             {"x,y\nn/a,0\n0.5,0.2\n0,0\n0.5,-0.1\n", "line 2"},
             {"1.0 0.o1\n0.5 0.2\n0 0\n0.5 -0.1\n", "line 1"},
             {"1 0\n0.5 0.2\n0 0\nnan 0\n", "line 4"},
             {"1 0\n0.5 0.2\nthe lower surface\n0 0\n0.5 -0.1\n", "line 3"},
             {"3 4\n0 0\n0.5 0.2\n1 0\n0 0\n0.5 -0.1\n1 0\n", "they have 3 and 3"},
             {"0 0\n1 1\n1 0\n0 1\n", "meets itself"},
             {"0 0\n1 1\n2 2\n", "no area"},
             {"1 2 3\n2 5 4\n3 1 9\n", "name one column x"},
             {"about 1.5,0.25\n0.5,0.2\n0,0\n0.5,-0.1\n", "line 1, 'about 1.5,0.25'"},
             {"n/a;1\n5;2\n0;0\n5;-1\n", "start it with #"},
             {"nan 1\n5 2\n0 0\n5 -1\n", "line 1"},
             {"x,y\n0,0\n\"1,250\",12\n300,510\n",
              "line 3 has '1,250', whose mark may be decimal or part thousands"},
             {"0;0\n1.250;12\n300;510\n", "add a 0 to its end"},
             {"id,x,y\n1,0,0\n2,1,0\n3,0,1\nTotal,1,1\n", "line 5"},
             {"O.9 0.01\n0.5 0.2\n0 0\n0.5 -0.1\n", "line 1"},
             {"Wing\nlost 0.01\n0.5 0.2\n0 0\n0.5 -0.1\n", "line 2"},
             {"1 0\n0.5 0.2\n0 0\nlost 0.01\n", "line 4"},
             {"1 0\n0.5 0.2\n0 0\n\n1\n", "line 5"},
             {"1,0\n0.5,0.2\n0,0\n\nlost,1\n", "line 5"},
             {"1 0\n0.5 1.#INF\n0 0\n", "line 2"},
             {"1 0\n0.7 ......\n0.5 0.2\n0 0\n", "line 2"},
             {"1\t0\n0.5\t0.2\n0\t0\n0.5\t(0.01)\n", "line 4"},
             {"0\t(1)\n2\t0\n2\t3\n", "line 1"},
             {"-2 3 -2 3\n1 0\n0.5 0.2\n0 0\n999 999\n", "line 5 lies outside the four bounds"},
             {"id x y\n1 1 0\n2 0.5\n3 0 0\n4 0.5 -0.1\n", "line 3 has numbers in columns 1 to 2"},
             {"1\t0\n0,5\t\n0\t0\n0,5\t-0,1\n", "line 2"},
             {"1,0,\n0.5,,0.2\n0,0,\n", "line 2 has nothing in place of a number, in column 2"},
             {"1,5;0\n0.5;1\n0;0\n", "one decimal mark"}}) {
        CHECK_THAT(test::error_of<rc::file_error>([&] { read(each.first); }), mentions(each.second));
    }
}

auto driven_past(const rc::shape& solid) {
    rc::stepper flow{rc::grid{24, 20}, rc::mrt<>{}, rc::obstacle{solid, rc::centred_interpolation{}},
                     rc::body_force{1e-5, 4e-6}};
    flow.run(30);
    return flow;
}

void check_alike(const rc::shape& placed, const rc::shape& drawn) {
    auto flow = driven_past(placed);
    const auto expected = driven_past(drawn);
    CHECK(test::difference_of_flows(flow, expected) < 1e-10);
    CHECK_THAT(rc::load_on_obstacle(flow, 0).torque,
               WithinAbs(rc::load_on_obstacle(expected, 0).torque, 1e-7));
    const auto samples = rc::samples_on_obstacle(flow, 0);
    const auto expected_samples = rc::samples_on_obstacle(expected, 0);
    REQUIRE(samples.size() == expected_samples.size());
    CHECK(test::length(samples.at(0).position - expected_samples.at(0).position) < 1e-7);
    const test::scratch folder;
    rc::save_checkpoint(folder / "saved", expected);
    CHECK_NOTHROW(rc::load_checkpoint(folder / "saved", flow));
}

TEST_CASE("a placed shape is the one drawn in that place, across seams too") {
    // Five times as large, turned by the angle of (4, 3), and moved to a corner of the grid.
    const auto place = [](const rc::shape& s) {
        return s.scaled(5).rotated(std::atan2(3, 4)).translated({22.13, 17.71});
    };
    const auto at = [](double x, double y) { return rc::vec2{22.13 + 4 * x - 3 * y, 17.71 + 3 * x + 4 * y}; };
    const rc::shape square = rc::polygon({at(0, 0), at(1, 0), at(1, 1), at(0, 1)});
    const rc::shape unit = rc::box({0, 0}, {1, 1});
    rc::mask pixel{{2, 3}};
    pixel.set_solid(0, 0);
    const auto disc = [](double x, double y) { return std::hypot(x - 1, y) - 0.5; };
    check_alike(place(unit), square);
    check_alike(place(pixel), square);
    check_alike(rc::shape{pixel}.scaled(3).translated({23, 4}), rc::box({23, 4}, {26, 7}));
    check_alike(place(rc::plate({{0, 0}, {1, 1}})), rc::plate({at(0, 0), at(1, 1)}));
    check_alike(place(rc::signed_distance(disc, {0, -1}, {2, 1})), rc::circle(at(1, 0), 2.5));
    check_alike(place((unit - rc::circle({1, 1}, 0.5)) | rc::circle({-1, 0}, 0.3)),
                (square - rc::circle(at(1, 1), 2.5)) | rc::circle(at(-1, 0), 1.5));
    const auto ellipse = [](double x, double y) { return std::hypot((x - 1.2) / 5, (y - 9.1) / 2) - 1; };
    check_alike(rc::circle({0, 0}, 1).scaled({5, -2}).translated({1.2, 9.1}),
                rc::signed_distance(ellipse, {-5, 6}, {7, 12}));
    // The copies of these parts would cover the whole grid.
    check_alike(place(rc::box({0, 0}, {9, 9}) & rc::box({-9, -9}, {1, 1})), square);
    const rc::shape below = rc::signed_distance([](double, double y) { return y - 1; });
    check_alike(place((rc::box({0, 0}, {1, 9}) | rc::circle({0, 5}, 1)) & below), square);
}

TEST_CASE("a sharp edge holds where it is thinner than a cell") {
    const rc::shape wedge = rc::polygon({{0, 0}, {20, -0.7}, {20, 0.7}}).rotated(0.2).translated({2.3, 7.1});
    auto flow = driven_past(wedge);
    rc::solve_steady(flow);
    const double fluid_nodes = 24 * 20 * rc::averages_of(flow).porosity;
    CHECK_THAT(rc::load_on_obstacle(flow, 0).force.y, test::WithinRel(4e-6 * fluid_nodes, 0.01));
    // Each of the 20 columns of nodes that the wedge spans meets both of its faces.
    CHECK(rc::samples_on_obstacle(flow, 0).size() >= 2 * 20);
}

TEST_CASE("a placement or an intersection that makes no sense is refused") {
    const rc::shape disc = rc::circle({0, 0}, 1);
    CHECK_THAT(test::error_of([&] { return disc.scaled(-1); }), mentions("scale factor = -1"));
    CHECK_THAT(test::error_of([&] { return disc.scaled({1, 0}); }), mentions("factor of 0"));
    CHECK_THAT(test::error_of([&] { return disc.rotated(std::nan("")); }), mentions("angle"));
    CHECK_THAT(test::error_of([&] { return disc & disc.translated({5, 0}); }), mentions("lie apart"));
}

}  // namespace outlines
