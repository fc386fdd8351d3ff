// What tests/readers cannot see in a finished file: failures, names, locales and series.

#if !defined(_WIN32)
#include <sys/resource.h>
#include <sys/stat.h>
#endif

#include <csignal>
#include <functional>
#include <locale>
#include <map>
#include <thread>

#include "io/support.hpp"
#include "support/catch.hpp"

namespace output {

namespace rc = ricochet;
using test::contents_of;
using test::error_of;
using test::mentions;
using flow_type = rc::stepper<rc::mrt<>>;
using writer = std::function<void(const std::string&, const flow_type&, const rc::output_options&)>;

const std::map<std::string, writer> writers{
    {"a.vti", [](auto& path, auto& flow, auto& options) { rc::write_vtk(path, flow, options); }},
    {"a.pvti", [](auto& path, auto& flow, auto& options) { rc::write_vtk(path, flow, options); }},
    {"a.pvd",
     [](auto& path, auto& flow, auto& options) {
         rc::vtk_series{path, options}.write(flow);
     }},
    {"a.npy", [](auto& path, auto& flow, auto& options) { rc::write_npy(path, flow, options); }},
    {"a.csv", [](auto& path, auto& flow, auto& options) { rc::write_csv(path, flow, options); }},
    {"a.checkpoint", [](auto& path, auto& flow, auto&) { rc::save_checkpoint(path, flow); }}};

TEST_CASE("a missing folder, a folder and an empty name are refused") {
    const auto flow = test::kept_case{}.make();
    const test::scratch folder;
    const auto failure = [&](const writer& write, const std::string& path) {
        return error_of<rc::file_error>([&] { write(path, flow, {}); });
    };
    for (const auto& [name, write] : writers) {
        CHECK_THAT(failure(write, folder / ("missing/" + name)),
                   mentions(folder / "missing/a") && mentions("No such file"));
    }
    CHECK_THAT(failure(writers.at("a.csv"), folder / ""), mentions("a folder"));
    CHECK_THAT(failure(writers.at("a.csv"), ""), mentions("empty"));
}

TEST_CASE("what a killed run left is emptied and used again") {
    const test::scratch folder;
    test::put_file(folder / "a.csv.partial", std::string(100000, '?'));
    rc::write_csv(folder / "a.csv", test::kept_case{}.make());
    CHECK(contents_of(folder / "a.csv").ends_with("\n8.5,5.5,1,0,0,0,0,0\n"));
    CHECK(folder.files() == 1);
}

#if !defined(_WIN32)  // which has tests/windows
/// While it lives, writes fail past 700 bytes, as on a disk that fills up.
struct small_disk {
    small_disk() {
        getrlimit(RLIMIT_FSIZE, &before);
        const rlimit small{700, before.rlim_max};
        setrlimit(RLIMIT_FSIZE, &small);
    }
    ~small_disk() {
        setrlimit(RLIMIT_FSIZE, &before);
        std::signal(SIGXFSZ, handler);
    }
    rlimit before{};
    void (*handler)(int) = std::signal(SIGXFSZ, SIG_IGN);
};

TEST_CASE("a failed write names the file and keeps the earlier one") {
    auto flow = test::kept_case{}.make();
    for (const auto& each : writers) {
        CAPTURE(each.first);
        const test::scratch folder;
        const std::string path = folder / each.first;
        const auto failure = [&](const std::string& where) {
            return error_of<rc::file_error>([&] { each.second(where, flow, {}); });
        };
        each.second(path, flow, {});
        const std::string good = contents_of(path);
        const auto files = folder.files();
        flow.run(1);
        const std::string message = (small_disk{}, failure(path));
        CHECK_THAT(message, mentions(folder / "a") && mentions("too large"));
        CHECK(contents_of(path) == good);
        CHECK(folder.files() == files);
    }
}

TEST_CASE("only regular files are replaced, through links and with their modes") {
    namespace fs = std::filesystem;
    const auto flow = test::kept_case{}.make();
    const test::scratch folder;
    REQUIRE(mkfifo((folder / "pipe").c_str(), 0600) == 0);
    const auto failure = [&](const std::string& path) {
        return error_of<rc::file_error>([&] { rc::write_csv(path, flow); });
    };
    CHECK_THAT(failure(folder / "pipe"), mentions("not a regular file"));
    CHECK(fs::is_fifo(folder / "pipe"));

    test::put_file(folder / "real.csv", "earlier");
    test::put_file(folder / "real.csv.partial", std::string(100000, '?'));
    fs::permissions(folder / "real.csv", fs::perms{0640});
    fs::create_symlink("real.csv", folder / "link.csv");
    rc::write_csv(fs::path{folder / "link.csv"}, flow);
    CHECK(fs::is_symlink(folder / "link.csv"));
    CHECK(fs::status(folder / "real.csv").permissions() == fs::perms{0640});
    CHECK(contents_of(folder / "real.csv").ends_with("\n8.5,5.5,1,0,0,0,0,0\n"));
    CHECK(folder.files() == 3);
}
#endif

TEST_CASE("an exception from an extra field passes through and keeps the earlier file") {
    const auto flow = test::kept_case{}.make();
    const test::scratch folder;
    const rc::extra_field failing{"f",
                                  [](int, int j) { return j < 4 ? 0.0 : throw std::domain_error("mine"); }};
    for (const char* name : {"a.vti", "a.npy", "a.csv"}) {
        test::put_file(folder / name, "earlier");
        CHECK(error_of<std::domain_error>(
                  [&] { writers.at(name)(folder / name, flow, {.extra = {failing}}); }) == "mine");
        CHECK(contents_of(folder / name) == "earlier");
    }
    CHECK(folder.files() == 3);
}

TEST_CASE("two writers of one file take turns") {
    const test::scratch folder;
    const auto resting = test::kept_case{}.make();
    auto moving = test::kept_case{}.make();
    moving.run(9);
    rc::write_csv(folder / "resting", resting);
    rc::write_csv(folder / "moving", moving);
    const auto whole_reads = [&](const flow_type& flow) {
        int count = 0;
        for (int n = 0; n < 50; ++n) {
            rc::write_csv(folder / "both", flow);
            // On Windows, std::ifstream cannot open a file in the moment of its renaming.
            rc::detail::input_file file{folder / "both"};
            std::string found;
            rc::detail::read_at(file, 0, file.size(), found);
            count +=
                found == contents_of(folder / "resting") || found == contents_of(folder / "moving") ? 1 : 0;
        }
        return count;
    };
    int theirs = 0;
    std::thread other{[&] { theirs = whole_reads(resting); }};
    const int mine = whole_reads(moving);
    other.join();
    CHECK(mine + theirs == 100);
}

TEST_CASE("names that a file could not hold are refused") {
    const auto flow = test::kept_case{}.make();
    const test::scratch folder;
    const auto zero = [](int, int) { return 0.0; };
    const auto failure = [&](const rc::extra_field& field) {
        return error_of([&] { rc::write_npy(folder / "a", flow, {.extra = {{"mine", zero}, field}}); });
    };
    CHECK_THAT(failure({"", zero}), mentions("no name"));
    CHECK_THAT(failure({"f", nullptr}), mentions("no function"));
    for (const char* name : {"mine", "ux", "velocity", "solid", "x"}) {
        CHECK_THAT(failure({name, zero}), mentions("another field"));
    }
    for (const char* name : {"a\nb", "caf\xe9", "\x80", "\xc0\xaf", "\xed\xa0\x80", "\xef\xbf\xbf",
                             "\xf4\x90\x80\x80", "\xf8\x90\x80\x80"}) {
        CHECK_THAT(failure({name, zero}), mentions("UTF-8"));
    }
    CHECK_THAT(error_of([&] { rc::write_vtk(folder / "a.vtk", flow); }), mentions("end in .vti"));
    CHECK_THAT(error_of([&] { rc::vtk_series{folder / "a"}; }), mentions("end in .pvd"));
    CHECK(folder.files() == 0);
    CHECK(failure({"\xe2\x88\x87\xf0\x9d\x91\xa2", zero}) == "nothing was thrown");
}

TEST_CASE("numbers do not depend on the locale") {
    struct german : std::numpunct<char> {
        [[nodiscard]] char do_decimal_point() const override { return ','; }
        [[nodiscard]] char do_thousands_sep() const override { return '.'; }
        [[nodiscard]] std::string do_grouping() const override { return "\1"; }
    };
    auto flow = test::kept_case{}.make();
    flow.run(12);
    const test::scratch folder;
    for (const auto& [name, write] : writers) {
        write(folder / name, flow, test::physical_options());
        const std::string plain = contents_of(folder / name);
        const std::locale before = std::locale::global(std::locale{std::locale{}, new german});
        write(folder / name, flow, test::physical_options());
        std::locale::global(before);
        CHECK(contents_of(folder / name) == plain);
    }
}

TEST_CASE("a series keeps earlier steps over a restart, and drops later ones") {
    const test::scratch folder;
    const std::string path = folder / "run_7.pvd";
    const auto listed = [&] {
        std::string times;
        const std::string pvd = contents_of(path);
        for (std::size_t at = 0; (at = pvd.find("timestep=\"", at)) != std::string::npos; at += 10) {
            times += pvd.substr(at + 10, pvd.find('"', at + 10) - at - 10) + " ";
        }
        return times;
    };
    const auto run = [&](int first, int steps) {
        auto flow = test::kept_case{}.make();
        flow.run(first);
        const rc::vtk_series series{path};
        series.write(flow);
        flow.run(steps, 5, [&] { series.write(flow); });
        return listed();
    };
    CHECK(run(0, 20) == "0 5 10 15 20 ");
    CHECK(run(10, 5) == "0 5 10 15 ");
    CHECK(run(17, 3) == "0 5 10 15 17 20 ");
    CHECK(run(0, 5) == "0 5 ");

    const std::string good = contents_of(path);
    for (const std::string& other : {good.substr(0, good.size() - 9), std::string{"<VTKFile/>"},
                                     std::string{good}.replace(good.find("00000005"), 8, "late")}) {
        test::put_file(path, other);
        CHECK_THAT(error_of<rc::file_error>([&] { run(7, 0); }), mentions(path) && mentions("remove it"));
        CHECK(contents_of(path) == other);
    }
}

TEST_CASE("samples of a wall are written with their units") {
    const test::scratch folder;
    const rc::stepper flow{rc::grid{2, 2}, rc::mrt<>{}};
    const std::vector<rc::wall_sample> samples{{{2, 3}, {0.6, -0.8}, 0.5, -0.25}};
    const std::string names = "x,y,normal_x,normal_y,pressure,shear_stress\n";
    rc::write_wall_csv(folder / "wall.csv", flow, samples);
    CHECK(test::contents_of(folder / "wall.csv") == names + "2,3,0.6,-0.8,0.5,-0.25\n");
    rc::write_wall_csv(folder / "wall.csv", flow, samples, test::physical_options().units);
    CHECK(test::contents_of(folder / "wall.csv") == names + "0.5,0.75,0.6,-0.8,8e+05,-4e+05\n");
}

}  // namespace output
