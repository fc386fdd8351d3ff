// What a release saved opens in the program that saved it.

#include "io/stored_cases.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace stored_checkpoints {

namespace rc = ricochet;

TEST_CASE("version 1 files read as they did in the release that saved them, and run on") {
    const std::vector<test::csv_row> readings = test::read_reference("version_1/readings.csv");
    std::size_t next = 0;
    test::for_each_stored_case([&](const std::string& name, auto& flow) {
        CAPTURE(name);
        const test::csv_row& saved = readings.at(next++);
        REQUIRE(saved.text("case") == name);
        rc::load_checkpoint(RICOCHET_TEST_DATA "/version_1/" + name + ".checkpoint", flow);
        CHECK(flow.time() == saved.number("time"));
        CHECK_THAT(test::weighted_sum(flow), test::WithinAbs(saved.number("weighted_sum"), 1e-13));
        flow.run(600);
        CHECK(test::worst(flow, [&](int i, int j) { return flow.at(i, j).density - 1; }) < 0.1);
    });
    CHECK(next == 4);
}

}  // namespace stored_checkpoints
