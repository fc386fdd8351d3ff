// What only Windows does with files and memory.

#include <thread>

#include "io/support.hpp"
#include "support/catch.hpp"

namespace files {

namespace rc = ricochet;
namespace fs = std::filesystem;
using test::contents_of;
using test::mentions;

template <class Path>
std::string failure(const Path& path) {
    return test::error_of<rc::file_error>([&] {
        rc::write_csv(path, rc::stepper{rc::grid{2, 2}, rc::mrt<>{}});
    });
}

TEST_CASE("a file that another program has open is waited for, and else kept") {
    const test::scratch folder;
    test::put_file(folder / "a", "earlier");
    std::ifstream viewer{test::path_of(folder / "a")};
    CHECK_THAT(failure(folder / "a"), mentions(folder / "a") && mentions("another program has it open"));
    CHECK(contents_of(folder / "a") == "earlier");
    CHECK(folder.files() == 1);

    const std::jthread closing{[&] {
        std::this_thread::sleep_for(std::chrono::milliseconds{100});
        viewer.close();
    }};
    CHECK(failure(folder / "a") == "nothing was thrown");
    CHECK(contents_of(folder / "a").starts_with("x,y,"));
}

TEST_CASE("devices, read-only files and impossible names are refused") {
    const test::scratch folder;
    CHECK_THAT(failure("NUL"), mentions("not a regular file"));
    CHECK_THAT(failure(folder / "what?"), mentions("what?") && mentions("Windows error 123"));
    CHECK_THAT(failure(test::path_of(folder / "a") += static_cast<wchar_t>(0xd800)),
               mentions("not valid Unicode"));
    test::put_file(folder / "a", "earlier");
    fs::permissions(test::path_of(folder / "a"), fs::perms::owner_read);
    CHECK_THAT(failure(folder / "a"), mentions("read-only"));
    fs::permissions(test::path_of(folder / "a"), fs::perms::owner_all);
    CHECK(contents_of(folder / "a") == "earlier");
    CHECK(folder.files() == 1);
}

TEST_CASE("a name may have backslashes, and be in the system's code page as the arguments of main are") {
    const test::scratch folder;
    rc::vtk_series{folder / ".\\caf\xe9.pvd"}.write(
        rc::stepper{rc::grid{2, 2}, rc::mrt<>{}});  // in code page 1252
    CHECK_THAT(contents_of(folder / "caf\xc3\xa9.pvd"), mentions("file=\"caf\xc3\xa9_00000000.vti\""));
}

TEST_CASE("a grid beyond the machine's memory is refused before it is allocated") {
    CHECK_THAT(test::error_of([] {
                   rc::stepper{rc::grid{1 << 19, 1 << 19}, rc::mrt<>{}};
               }),
               mentions("but there are only"));
}

}  // namespace files
