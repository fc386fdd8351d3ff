// A program's own stb_image, set up otherwise, must not disturb ours, even in the same source file.
#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNM
#define STBI_ONLY_PSD  // from version 2.28, PNM does not compile alone
#include <ricochet/io/image.hpp>
// clang-format off
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_image.h>
#pragma GCC diagnostic pop
// clang-format on

#include "io/pictures.hpp"

namespace pictures {

using namespace test::pictures;

#ifdef RICOCHET_TIFF
constexpr bool reads_tiff = true;
#else
constexpr bool reads_tiff = false;
#endif

std::vector<std::string> forms() {
    std::vector<std::string> names;
    for (const auto& file : std::filesystem::directory_iterator{data}) {
        const std::string name = file.path().filename().string();
        if (name != "make.py" && !name.starts_with("other_") && (reads_tiff || !name.ends_with(".tif"))) {
            names.push_back(name);
        }
    }
    return names;
}

TEST_CASE("every form of a geometry gives the same mask") {
    REQUIRE(forms().size() == (reads_tiff ? 53 : 36));
    for (const std::string& name : forms()) {
        CAPTURE(name);
        CHECK(drawing(rc::read_mask(data + name)) == geometry);
    }
}

TEST_CASE("the program's own stb_image works beside ours") {
    stbi_set_flip_vertically_on_load(1);
    int width = 0;
    CHECK(stbi_info((data + "grey.pgm").c_str(), &width, nullptr, nullptr) == 1);
    CHECK(width == 11);
    CHECK(stbi_info((data + "grey.png").c_str(), &width, nullptr, nullptr) == 0);
    CHECK(drawing(rc::read_mask(data + "grey.png")) == geometry);
}

TEST_CASE("the threshold and the inversion override") {
    const std::string ramp = "P2 5 1 100 0 25 50 75 100\n";
    CHECK(outcome(ramp) == "##.../");
    CHECK(outcome(ramp, {.threshold = 0.8}) == "####./");
    CHECK(outcome(ramp, {.threshold = 0.1, .invert = true}) == ".####/");
    CHECK(outcome("P2 3 1 255 0 1 1\n", {.threshold = 0.9, .invert = true}) == ".##/");
    CHECK(drawing(rc::read_mask(data + "other_pale.png", {.threshold = 0.9})) == geometry);
    CHECK(drawing(rc::read_mask(data + "other_white_on_clear.png", {.invert = true})) == geometry);
    for (const double threshold : {0.0, 128.0, std::nan("")}) {
        CHECK_THAT(error_of([&] { rc::read_mask(data + "grey.png", {.threshold = threshold}); }),
                   mentions("threshold"));
    }
}

TEST_CASE("a drawing that the default threshold would lose is refused, but a plain picture is not") {
    CHECK_THAT(outcome(contents_of(data + "other_pale.png")),
               mentions("180 to 255 of 255") && mentions("fluid"));
    CHECK_THAT(outcome(contents_of(data + "other_white_on_clear.png")), mentions("invert"));
    CHECK_THAT(outcome("P2 3 1 65535 0 255 2\n"), mentions("0 to 255 of 65535") && mentions("solid"));
    CHECK(outcome("P2 2 1 255 180 255\n", {.threshold = 0.5}) == "../");
    CHECK(outcome("P2 2 1 255 255 255\n") == "../");
    CHECK(outcome("P2 2 1 255 1 1\n") == "../");
    CHECK(outcome("P2 2 1 255 0 0\n") == "##/");
}

TEST_CASE("netpbm is read as editors and other programs write it") {
    for (const std::string& bytes :
         {"P1 3 2 100011"s, "P1\r\n# 9 9\r\n3 2\r\n1 0 0 # top\r\n0 1 1\r\n"s,
          "\xef\xbb\xbfP1\t3 2\r100\r011\r"s, "\n P2 3#c\n2 9 0 9 009 9 0 0"s,
          "\xff\xfeP\0001\0 \0003\0 \0002\0 \0001\0000\0000\0000\0001\0001\0"s, "P4 3 2\n\x9f\x7f"s,
          "P5 3 2 32\n\n  \x20\t\r"s, "P5 3 2 32\r\n  \x20\t\r"s, "P5 3 2 32\r\n\n  \x20\t\r"s,
          "P5 3 2 32#c\n\n  \x20\t\r\n"s}) {
        CAPTURE(bytes);
        CHECK(outcome(bytes) == "#../.##/");
    }
}

TEST_CASE("bad netpbm is refused with the cause") {
    CHECK_THAT(outcome("P2\n2 1\n255\n0 0.5\n"), mentions("line 4 has '0.5'"));
    CHECK_THAT(outcome("P2 -2 1 255 0 0\n"), mentions("'-2' in place of the width"));
    CHECK_THAT(outcome("P1 2 1 0 2\n"), mentions("'2' in place of 0 or 1"));
    CHECK_THAT(outcome("P2 2 1 15 0 16\n"), mentions("16, above"));
    CHECK_THAT(outcome("P2 2 1 0 0 0\n"), mentions("value of white"));
    CHECK_THAT(outcome("P2 2 1 65536 0 0\n"), mentions("value of white"));
    CHECK_THAT(outcome("P1 2 1 0 1 1\n"), mentions("more than the 2 x 1"));
    CHECK_THAT(outcome("P1 0 1 "), mentions("0 x 1"));
    CHECK_THAT(outcome("P2 3 1 255 0 255 25"), mentions("last number, 25"));
    CHECK_THAT(outcome("P5\r\n2 1\r\n255\r\n\xff"), mentions("cut short"));
}

TEST_CASE("no cut of any form gives another mask") {
    for (const std::string& name : forms()) {
        const std::string whole = contents_of(data + name);
        // Space after the last number, and the mark after the last row's runs, hold no pixel.
        const std::size_t end = name.starts_with("text_") ? whole.find_last_not_of(" \n") + 1
                                                          : whole.size() - (name == "runs.bmp" ? 2 : 0);
        for (std::size_t length = 2; length<end; length += length> 60 && length + 30 < end ? 13 : 1) {
            CAPTURE(name, length);
            const std::string found = outcome(whole.substr(0, length));
            if (found != geometry || !name.ends_with(".tif")) {  // which may end with bytes that are not used
                REQUIRE_THAT(found, mentions("cut short") || mentions("value of white") || mentions("x 0"));
            }
        }
    }
}

TEST_CASE("an altered PNG is refused") {
    const std::string whole = contents_of(data + "palette.png");
    for (std::size_t at = 8; at < whole.size(); ++at) {
        std::string altered = whole;
        altered[at] = static_cast<char>(altered[at] ^ 4);
        REQUIRE_THAT(outcome(altered), mentions("damaged") || mentions("cut short"));
    }
}

TEST_CASE("an animated PNG is not taken for its first frame") {
    CHECK_THAT(outcome_of_file("other_animated.png"), mentions("animated PNG"));
}

TEST_CASE("a JPEG that stb_image would not read safely is refused") {
    const std::string whole = contents_of(data + "grey.jpg");
    const std::size_t frame = whole.find("\xff\xc0");
    CHECK_THAT(outcome(std::string{whole}.replace(frame + 1, 1, "\xc9")), mentions("arithmetic"));
    CHECK_THAT(outcome(std::string{whole}.replace(frame + 5, 4, "\x30\1\x20\1")),
               mentions("short for 8193 x 12289"));
    CHECK_THAT(outcome(std::string{whole}.replace(whole.find("\xff\xc4") + 6, 2, "\xf0\xf0")),
               mentions("Huffman"));
}

TEST_CASE("each orientation puts the first row and column where TIFF and Exif say") {
    const rc::detail::picture stored{.size = {3, 2}, .values = {1, 2, 3, 4, 5, 6}};
    const std::vector<std::vector<double>> shown{{1, 2, 3, 4, 5, 6}, {3, 2, 1, 6, 5, 4}, {6, 5, 4, 3, 2, 1},
                                                 {4, 5, 6, 1, 2, 3}, {1, 4, 2, 5, 3, 6}, {4, 1, 5, 2, 6, 3},
                                                 {6, 3, 5, 2, 4, 1}, {3, 6, 2, 5, 1, 4}};
    for (int orientation = 1; orientation <= 8; ++orientation) {
        CHECK(rc::detail::upright(stored, orientation).values == shown[orientation - 1]);
    }
}

#ifdef RICOCHET_TIFF
TEST_CASE("a TIFF's tiles are put in their places") {
    const std::string path = data + "other_tiles.tif";
    rc::detail::input_file file{path};
    const rc::detail::picture image = rc::detail::read_tiff({file, path});
    REQUIRE(image.size == rc::grid{37, 21});
    for (int n = 0; n < 37 * 21; ++n) {
        const int written = n % 37 + 100 * (n / 37);
        REQUIRE(image.values[n] == written);
    }
}

TEST_CASE("a slice of a TIFF stack is picked") {
    for (const char* name : {"other_stack.tif", "other_imagej.tif"}) {
        CHECK(outcome_of_file(name, {.slice = 1}) == geometry);
        CHECK(outcome_of_file(name, {.slice = 2}).starts_with("........###/"));
        CHECK_THAT(outcome_of_file(name), mentions("3 slices of 11 x 5 pixels: pick a slice, from 0 to 2"));
        CHECK_THAT(outcome_of_file(name, {.slice = 3}), mentions("no slice 3"));
        const std::string whole = contents_of(data + name);
        CHECK_THAT(outcome(whole.substr(0, whole.size() - 50), {.slice = 2}), mentions("cut short"));
    }
}

TEST_CASE("a TIFF is refused with the cause") {
    CHECK_THAT(outcome_of_file("other_cmyk.tif"), mentions("TIFF in CMYK"));
    CHECK_THAT(outcome(contents_of(data + "fax.tif").replace(8, 4, "\1\1\1\1")), mentions("damaged TIFF"));
    std::string deflated = contents_of(data + "float.tif");
    CHECK_THAT(outcome(deflated.replace(deflated.size() - 20, 8, "garbage!")), mentions("damaged TIFF"));
    CHECK(outcome_of_file("white_is_zero.tif", {.solid = {128}}) == geometry);
    CHECK(outcome_of_file("float.tif", {.solid = {0.49}}) == geometry);
}
#else
TEST_CASE("without libtiff a TIFF is named") {
    CHECK_THAT(outcome_of_file("grey.tif"), mentions("a TIFF") && mentions("ricochet::tiff"));
}
#endif

TEST_CASE("absurd sizes are refused before anything is decoded") {
    const auto png_of = [](char high) {
        std::string png = contents_of(data + "grey.png");
        png[18] = png[22] = high;
        rc::detail::put_number(&png[29], __builtin_bswap32(rc::detail::crc32_of(png.substr(12, 17))));
        return png;
    };
    CHECK_THAT(outcome(png_of(0x7f)), mentions("32523 x 32517") && mentions("268435456"));
    CHECK_THAT(outcome(png_of(0x30)), mentions("too short for 12299 x 12293"));
    CHECK_THAT(outcome("P5 4294967297 4294967297 255\n"), mentions("268435456"));
    CHECK_THAT(outcome("P1 99999999999999999999999 1\n"), mentions("the width"));
    CHECK_THAT(outcome("P2 16000 16000 255 0\n"), mentions("cut short"));
    CHECK_THAT(outcome(contents_of(data + "rgb.bmp").replace(22, 4, "\0\0\0\x80"s)), mentions("2147483648"));

    const test::scratch folder;
    test::put_file(folder / "hollow", "P5 1 1 255\n");
    std::filesystem::resize_file(folder / "hollow", std::uint64_t{1} << 32);
    CHECK_THAT(error_of<rc::file_error>([&] { rc::read_mask(folder / "hollow"); }), mentions("2 GiB"));
}

TEST_CASE("what is not a picture that we read says so") {
    CHECK_THAT(outcome(""), mentions("empty"));
    CHECK_THAT(outcome("some words\n"), mentions("not a PNG"));
    CHECK_THAT(outcome("\0\1\1\0"s), mentions("raw bytes, give its size"));
    CHECK_THAT(outcome("GIF89a"), mentions("a GIF"));
    CHECK_THAT(outcome("PK\3\4"), mentions(".npz"));
    CHECK_THAT(error_of<rc::file_error>([] { rc::read_mask(data + "none.png"); }),
               mentions("none.png': No such"));
    CHECK_THAT(error_of<rc::file_error>([] { rc::read_mask(data); }), mentions("a folder"));
}

}  // namespace pictures
