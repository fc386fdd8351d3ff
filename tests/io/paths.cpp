// Names and sizes that differ between systems.

#include <ricochet/io/image.hpp>
#include <ricochet/io/readers/outline.hpp>

#include "io/support.hpp"
#include "support/catch.hpp"

namespace paths {

namespace rc = ricochet;
namespace fs = std::filesystem;
using test::contents_of;
using test::error_of;
using test::mentions;
using test::path_of;

/// Latin, Cyrillic, Chinese and a character beyond 16 bits: no code page of Windows has them all.
const std::string foreign = "\xc3\xa9 \xd0\x96\xe6\xb5\x81\xf0\x9f\x8c\x8a";

TEST_CASE("every file may have a name that is not ASCII, as a string or as a path") {
    const auto check = [](const auto& as_given) {
        const test::scratch root;
        fs::create_directory(path_of(root / foreign));
        const std::string stem = root / (foreign + "/" + foreign);
        auto flow = test::kept_case{}.make();
        flow.run(3);

        CHECK(contents_of(rc::write_vtk(as_given(stem + ".pvti"), flow))
                  .find("Source=\"" + foreign + "_0of1.vti") != std::string::npos);
        const rc::vtk_series series{as_given(stem + ".pvd")};
        series.write(flow);
        flow.run(1);
        series.write(flow);
        CHECK_THAT(contents_of(stem + ".pvd"), mentions("file=\"" + foreign + "_00000003.vti") &&
                                                   mentions("file=\"" + foreign + "_00000004.vti"));
        rc::write_npy(as_given(stem + ".npy"), flow);
        CHECK(contents_of(stem + ".npy").starts_with("\x93NUMPY"));
        rc::write_csv(as_given(stem + ".csv"), flow);
        CHECK_THAT(contents_of(stem + ".csv"), mentions(",solid\n0.5,0.5,"));

        rc::save_checkpoint(as_given(stem), flow);
        auto resumed = test::kept_case{}.make();
        rc::load_checkpoint(as_given(stem), resumed);
        CHECK(test::same_bits(resumed, flow));

        test::put_file(stem, "0 0\n1 0\n0 1\n");
        CHECK(rc::read_outline(as_given(stem)) == std::vector<rc::vec2>{{0, 0}, {1, 0}, {0, 1}});
        test::put_file(stem, contents_of(RICOCHET_TEST_DATA "/pictures/grey.png"));
        CHECK(rc::read_mask(as_given(stem)).size().nx == 11);

        CHECK_THAT(error_of<rc::file_error>([&] { rc::read_mask(as_given(stem + "2")); }),
                   mentions(foreign + "2': No such file"));
    };
    check([](const std::string& name) { return name; });
    check(path_of);
}

TEST_CASE("a file may lie beyond the 260 characters of a plain Windows path") {
    const test::scratch folder;
    const std::string path = folder / std::string(240, 'n');
    REQUIRE(path.size() > 260);
    rc::detail::replacement next{path};
    rc::detail::write_at(next, 0, "0 0\n1 0\n0 1\n");
    next.commit();
    CHECK(rc::read_outline(path).size() == 3);
    rc::detail::system_file::remove(path);
    CHECK(folder.files() == 0);
}

TEST_CASE("bytes keep their places and values beyond 4 GiB") {
    const test::scratch folder;
    const std::uint64_t beyond = (std::uint64_t{1} << 32) + 2;
    const std::string awkward = "\n\r\n\x1a\n";  // what a text mode would alter
    rc::detail::replacement next{folder / "sparse"};
    rc::detail::write_at(next, 0, "1234567");
    rc::detail::write_at(next, beyond, awkward);
    next.commit();

    rc::detail::input_file file{folder / "sparse"};
    CHECK(file.size() == beyond + 5);
    std::string bytes;
    rc::detail::read_at(file, beyond, 5, bytes);
    CHECK(bytes == awkward);
    rc::detail::read_at(file, 0, 7, bytes);
    CHECK(bytes == "1234567");
    CHECK_THAT(error_of<rc::file_error>([&] { rc::detail::read_at(file, beyond, 6, bytes); }),
               mentions("cut short"));
}

TEST_CASE("other ranks may write to a replacement once it is shared") {
    const test::scratch folder;
    rc::detail::replacement next{folder / "a"};
    test::put_file(next.share(), "..theirs");
    rc::detail::write_at(next, 0, "my");
    next.commit();
    CHECK(contents_of(folder / "a") == "mytheirs");
}

}  // namespace paths
