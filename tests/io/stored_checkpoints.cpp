// What a release saved opens in the program that saved it.

#include "io/stored_cases.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace stored_checkpoints {

namespace rc = ricochet;

/// Returns the number of cases.
std::size_t check_stored(const std::string& version, const auto& for_each_case) {
    const std::vector<test::csv_row> readings = test::read_reference(version + "/readings.csv");
    std::size_t next = 0;
    for_each_case([&](const std::string& name, auto& flow) {
        CAPTURE(name);
        const test::csv_row& saved = readings.at(next++);
        REQUIRE(saved.text("case") == name);
        rc::load_checkpoint(RICOCHET_TEST_DATA "/" + version + "/" + name + ".checkpoint", flow);
        CHECK(flow.time() == saved.number("time"));
        // A stress that is read through a collision in float has that rounding.
        CHECK_THAT(test::weighted_sum(flow),
                   test::WithinAbs(saved.number("weighted_sum"), name == "thinning_chambers" ? 1e-6 : 1e-13));
        flow.run(600);
        CHECK(test::worst(flow, [&](int i, int j) { return flow.at(i, j).density - 1; }) < 0.1);
    });
    return next;
}

TEST_CASE("stored files read as they did in the release that saved them, and run on") {
    CHECK(check_stored("version_1", [](const auto& visit) { test::for_each_stored_case(visit); }) == 4);
    CHECK(check_stored("version_2", [](const auto& visit) { test::for_each_case_of_version_2(visit); }) == 2);
    CHECK(check_stored("version_3", [](const auto& visit) { test::for_each_case_of_version_3(visit); }) == 1);
    CHECK(check_stored("version_4", [](const auto& visit) { test::for_each_case_of_version_4(visit); }) == 1);
}

}  // namespace stored_checkpoints
