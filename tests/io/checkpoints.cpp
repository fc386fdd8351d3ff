#include <chrono>

#include "io/killed_process.hpp"
#include "io/support.hpp"
#include "support/busy_case.hpp"
#include "support/catch.hpp"

namespace checkpoints {

namespace rc = ricochet;
using test::contents_of;
using test::error_of;
using test::kept_case;
using test::mentions;
using fluid = rc::mrt<>;
using single = rc::mrt<float, rc::compressible>;

const std::string version_1 = RICOCHET_TEST_DATA "/version_1.checkpoint";

/// A closed box whose lid and obstacle move in time, and whose walls leak, so that its mass is held.
template <class Fluid>
rc::stepper<Fluid> stirred_box(rc::grid size, const auto&... extra) {
    const rc::generalized_bounce_back wall;
    const auto lid = [](double x, double, double t) {
        return rc::vec2{0.05 * std::cos(0.05 * t + 0.1 * x), 0};
    };
    const auto spin = [](double x, double y, double t) {
        return 0.004 * std::sin(0.1 * t) * rc::vec2{6 - y, x - 7};
    };
    return {size,
            Fluid{rc::fluid_parameters::with_viscosity(0.05)},
            rc::left_right(wall, wall),
            rc::bottom_top(wall, rc::moving(wall, lid)),
            rc::obstacle{rc::circle({7, 6}, 2.4), rc::moving(rc::bouzidi_interpolation{}, spin)},
            extra...};
}

/// Why `bytes` are refused. The flow must be left as it was.
template <class Fluid>
std::string refusal(const std::string& bytes, rc::stepper<Fluid>&& flow) {
    const test::scratch folder;
    flow.initialize(test::rough_state);
    rc::save_checkpoint(folder / "before", flow);
    test::put_file(folder / "given", bytes);
    const std::string message =
        error_of<rc::file_error>([&] { rc::load_checkpoint(folder / "given", flow); });
    rc::save_checkpoint(folder / "after", flow);
    CHECK(contents_of(folder / "after") == contents_of(folder / "before"));
    CHECK_THAT(message, mentions(folder / "given"));
    return message;
}

TEST_CASE("the checksum is CRC-32") {
    CHECK(rc::detail::crc32_of("123456789") == 0xcbf43926);
    CHECK(rc::detail::crc32_of("jumps over the lazy dog", rc::detail::crc32_of("The quick brown fox ")) ==
          0x414fa339);
}

TEMPLATE_TEST_CASE("a resumed run equals an unbroken one bit for bit", "", fluid, single) {
    const test::scratch folder;
    for (const int pause : {0, 64, 511}) {
        CAPTURE(pause);
        auto unbroken = stirred_box<TestType>({19, 13});
        unbroken.initialize(test::rough_state);
        unbroken.run(pause);
        rc::save_checkpoint(folder / "a", unbroken);
        auto resumed = stirred_box<TestType>({19, 13});
        resumed.run(3);
        rc::load_checkpoint(folder / "a", resumed);
        CHECK(resumed.time() == pause);
        CHECK(test::difference_of_flows(resumed, unbroken) == 0);
        unbroken.run(530 - pause);
        resumed.run(530 - pause);
        CHECK(test::same_bits(resumed, unbroken));
        CHECK(test::difference_of_flows(resumed, unbroken) == 0);
    }
}

TEST_CASE("quiet sides, sealed chambers, stretches and no_slip resume bit for bit") {
    const test::scratch folder;
    for (const int number : {6, 7, 11, 12, 13, 14}) {
        auto unbroken = test::busy_case<fluid>(number, {22, 18});
        unbroken.run(301);
        rc::save_checkpoint(folder / "a", unbroken);
        auto resumed = test::busy_case<fluid>(number, {22, 18});
        resumed.initialize([](double, double) { return rc::initial_state{}; });
        rc::load_checkpoint(folder / "a", resumed);
        unbroken.run(300);
        resumed.run(300);
        CHECK(test::same_bits(resumed, unbroken));
    }
}

TEST_CASE("a file knows no_slip from bounce back, and whether it has begun to remember") {
    const test::scratch folder;
    const auto made = [](const auto& bottom, const auto& top) {
        rc::stepper flow{rc::grid{7, 9}, fluid{}, rc::bottom_top(bottom, top)};
        flow.initialize(test::rough_state);
        return flow;
    };
    const rc::no_slip fitted;
    const rc::classical_bounce_back classical;
    auto saved = made(fitted, classical);
    rc::save_checkpoint(folder / "a", saved);
    auto swapped = made(classical, fitted);
    CHECK_THAT(test::error_of<rc::file_error>([&] { rc::load_checkpoint(folder / "a", swapped); }),
               test::mentions("another rule"));
    auto resumed = made(fitted, classical);
    resumed.run(3);
    rc::load_checkpoint(folder / "a", resumed);
    saved.run(9);
    resumed.run(9);
    CHECK(test::same_bits(resumed, saved));
}

TEST_CASE("the same state gives the same bytes, however it was reached") {
    const test::scratch folder;
    auto alone = stirred_box<fluid>({19, 40}, rc::stepper_options{.threads = 1});
    auto shared = stirred_box<fluid>({19, 40}, rc::stepper_options{.threads = test::most_threads});
    alone.run(21);
    shared.run(8);
    shared.run(13);
    rc::save_checkpoint(folder / "alone", alone);
    rc::save_checkpoint(folder / "shared", shared);
    CHECK(contents_of(folder / "alone") == contents_of(folder / "shared"));

    // At an even time the storage has another layout; only the time and the checksums may differ.
    auto& odd = rc::detail::engine_of(alone);
    rc::detail::engine_of(shared).restore(22, [&](int j, double* row) { odd.read_row(j, row); });
    rc::save_checkpoint(folder / "shared", shared);
    const std::size_t row = 19 * 72 + 3 + 20;
    for (std::size_t at = 220; at < 220 + 40 * row; at += row) {
        CHECK(contents_of(folder / "alone").substr(at, row - 4) ==
              contents_of(folder / "shared").substr(at, row - 4));
    }
}

TEST_CASE("the version 1 file loads, and holds its state") {
    auto loaded = kept_case{}.make();
    rc::load_checkpoint(version_1, loaded);
    auto computed = kept_case{}.make();
    computed.initialize(test::quadratic_state);
    CHECK(loaded.time() == 7);
    CHECK(test::difference_of_flows(loaded, computed) < 1e-14);
}

TEST_CASE("differences of rounding do not make another case") {
    kept_case rounded;
    rounded.fluid.sigma4 *= 1 + 1e-15;
    rounded.a5 += 1e-14;
    rounded.radius += 1e-7;
    auto flow = rounded.make();
    rc::load_checkpoint(version_1, flow);
    CHECK(flow.time() == 7);
}

TEST_CASE("a checkpoint of another case is refused with the cause") {
    const std::string kept = contents_of(version_1);
    const auto changed = [](double rc::fluid_parameters::*which) {
        kept_case other;
        other.fluid.*which += 1e-9;
        return other.make();
    };
    CHECK_THAT(refusal(kept, kept_case{.size = {9, 7}}.make()), mentions("9 x 6 in the file and 9 x 7"));
    CHECK_THAT(refusal(kept, stirred_box<single>({9, 6})), mentions("double in the file and float"));
    CHECK_THAT(refusal(kept, changed(&rc::fluid_parameters::alpha)), mentions("alpha is -1.5 in the file"));
    CHECK_THAT(refusal(kept, changed(&rc::fluid_parameters::beta)), mentions("beta"));
    CHECK_THAT(refusal(kept, changed(&rc::fluid_parameters::sigma3)), mentions("sigma3"));
    CHECK_THAT(refusal(kept, changed(&rc::fluid_parameters::sigma4)), mentions("viscosity"));
    CHECK_THAT(refusal(kept, changed(&rc::fluid_parameters::sigma7)), mentions("sigma7"));
    CHECK_THAT(refusal(kept, changed(&rc::fluid_parameters::sigma8)), mentions("sigma8"));
    CHECK_THAT(refusal(kept, rc::stepper{rc::grid{9, 6}, fluid{kept_case{}.fluid}}),
               mentions("the bottom side is a wall or an inlet in the file and periodic"));
    CHECK_THAT(refusal(kept, kept_case{.a5 = 0.500001}.make()), mentions("rule, on the bottom side"));
    CHECK_THAT(refusal(kept, kept_case{.centre = {4.2, 3.9}}.make()),
               mentions("node (3, 2) is solid in the file"));
    CHECK_THAT(refusal(kept, kept_case{.radius = 1.3001}.make()), mentions("a surface cuts link"));
    CHECK_THAT(refusal(kept, kept_case{}.make<fluid, rc::centred_interpolation>()),
               mentions("rule, on the obstacle"));

    const test::scratch folder;
    rc::save_checkpoint(folder / "held", stirred_box<fluid>({19, 13}));
    CHECK_THAT(refusal(contents_of(folder / "held"),
                       stirred_box<fluid>({19, 13}, rc::stepper_options{.hold_mass = false})),
               mentions("hold_mass = true"));
}

TEST_CASE("a checkpoint of other stretches is refused with the cause") {
    const rc::classical_bounce_back wall;
    const auto with = [&](const auto& top) {
        return rc::stepper{rc::grid{9, 6}, fluid{}, rc::bottom_top(wall, top)};
    };
    const test::scratch folder;
    rc::save_checkpoint(folder / "a", with(rc::stretches(wall, 3, rc::pressure(0.0))));
    const std::string kept = contents_of(folder / "a");
    CHECK_THAT(refusal(kept, with(rc::pressure(0.0))), mentions("the top side is in stretches in the file"));
    CHECK_THAT(refusal(kept, with(rc::stretches(wall, 4, rc::pressure(0.0)))), mentions("other joints"));
    CHECK_THAT(refusal(kept, with(rc::stretches(wall, 3, rc::quiet_outflow()))), mentions("other kinds"));
    CHECK_THAT(refusal(kept, with(rc::stretches(wall, 3, rc::outflow()))),
               mentions("rule, on stretch 1 of the top side"));
}

TEST_CASE("a header that is newer, impossible or of another equilibrium is refused") {
    const auto with = [](std::size_t at, auto value) {
        std::string bytes = contents_of(version_1);
        rc::detail::put_number(&bytes[at], value);
        rc::detail::put_number(&bytes[216], rc::detail::crc32_of(bytes.substr(0, 216)));
        return refusal(bytes, kept_case{}.make());
    };
    CHECK_THAT(with(8, 5), mentions("version 5, is newer"));
    CHECK_THAT(with(8, 4), mentions("saved with the wall no_slip"));
    CHECK_THAT(with(24, 0), mentions("equilibrium is linear in the file and incompressible"));
    CHECK_THAT(with(24, 3), mentions("impossible"));
    CHECK_THAT(with(32, std::int64_t{-1}), mentions("impossible"));
    CHECK_THAT(with(40, std::nan("")), mentions("impossible"));
    CHECK_THAT(with(48, std::int64_t{1} << 62), mentions("more links"));
    CHECK_THAT(with(32, 8), mentions("row 0 does not match"));
}

TEST_CASE("every cut and every altered byte is refused, and changes nothing") {
    const std::string kept = contents_of(version_1);
    const test::scratch folder;
    auto flow = kept_case{}.make();
    const auto cause = [&](const std::string& bytes) {
        std::filesystem::remove(folder / "a");
        test::put_file(folder / "a", bytes);
        return error_of<rc::file_error>([&] { rc::load_checkpoint(folder / "a", flow); });
    };
    for (std::size_t at = 1; at < kept.size(); ++at) {
        CAPTURE(at);
        std::string altered = kept;
        altered[at] = static_cast<char>(altered[at] ^ 1 << at % 8);
        REQUIRE_THAT(cause(altered), mentions(at < 8              ? "not a Ricochet"
                                              : at > 8 && at < 12 ? "newer"
                                                                  : "damaged"));
        if (at < 230 || at % 37 == 0 || at + 1 == kept.size()) {
            REQUIRE_THAT(cause(kept.substr(0, at)), mentions("cut short"));
        }
    }
    const std::size_t row = 9 * 72 + 2 + 20;
    CHECK_THAT(cause(std::string{kept}.replace(220 + 5 * row, row, kept, 220, row)), mentions("row 5"));
    CHECK_THAT(cause(kept + '\n'), mentions("damaged"));
    CHECK_THAT(cause(""), mentions("empty"));
    CHECK_THAT(error_of<rc::file_error>([&] { rc::load_checkpoint(folder / "b", flow); }),
               mentions("No such file"));
    CHECK(test::same_bits(flow, kept_case{}.make()));
}

TEST_CASE("a flow that has diverged is not saved, and loading revives it") {
    const test::scratch folder;
    auto flow = kept_case{}.make();
    rc::save_checkpoint(folder / "a", flow);
    const std::string good = contents_of(folder / "a");
    for (const double bad : {std::nan(""), HUGE_VAL, -1e7}) {
        rc::detail::engine_of(flow).restore(1,
                                            [&](int j, double* row) { row[9 * 8 + 7] = j == 5 ? bad : 0; });
        CHECK_THAT(error_of<rc::file_error>([&] { rc::save_checkpoint(folder / "a", flow); }),
                   mentions("diverged") && mentions("node (7, 5)"));
        CHECK(contents_of(folder / "a") == good);
    }
    rc::load_checkpoint(folder / "a", flow);
    auto fresh = kept_case{}.make();
    flow.run(20);
    fresh.run(20);
    CHECK(test::same_bits(flow, fresh));
}

TEST_CASE("a kill at any moment leaves a whole checkpoint") {
    static constexpr auto make = [] {
        return stirred_box<fluid>({48, 40}, rc::stepper_options{.threads = 1});
    };
    const test::killed_process saver{[](const std::string& path) {
        auto resumed = make();
        rc::load_checkpoint(path, resumed);
        resumed.run(1000000, 1, [&] { rc::save_checkpoint(path, resumed); });
    }};
    const test::scratch folder;
    auto flow = make();
    rc::save_checkpoint(folder / "a", flow);
    int within_a_save = 0;
    for (int round = 0; round < 400 && (round < 25 || within_a_save < 10 || flow.time() == 0); ++round) {
        std::filesystem::remove(folder / "a.partial");
        REQUIRE(saver.kill_after(folder / "a", std::chrono::microseconds{530 * round}));
        within_a_save += std::filesystem::exists(folder / "a.partial") ? 1 : 0;
        rc::load_checkpoint(folder / "a", flow);
    }
    CHECK(within_a_save >= 10);
    auto unbroken = make();
    unbroken.run(flow.time());
    CHECK(flow.time() > 0);
    CHECK(test::same_bits(flow, unbroken));
}

}  // namespace checkpoints
