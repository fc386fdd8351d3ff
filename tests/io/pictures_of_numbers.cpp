// Masks from arrays, tables and raw bytes, and the choice among labels.

#include "io/pictures.hpp"

namespace pictures_of_numbers {

using namespace test::pictures;

std::vector<double> values_in(const std::string& name) {
    rc::mask_values values;
    rc::read_mask(data + name, {.invert = true, .solid = {2}}, &values);
    CHECK(values.fluid == std::vector{2.0});
    return values.solid;
}

std::string npy(const std::string& header, const std::string& numbers) {
    return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + numbers;
}

TEST_CASE("an array's numbers are those that NumPy saved") {
    CHECK(values_in("other_f2.npy") == std::vector<double>{-300, 1638.0 / 16384, 1025.0});
    CHECK(values_in("other_f4.npy") == std::vector<double>{-300, 0.1F, 1025});
    CHECK(values_in("other_i2.npy") == std::vector<double>{-300, 0, 1025});
    CHECK(outcome_of_file("other_f4.npy", {.solid = {0.1, -300}}) == "##/../");
    CHECK(outcome_of_file("other_table.txt") == geometry);
}

TEST_CASE("a slice of an array is picked") {
    for (const char* name : {"other_stack.npy", "other_stack_columns_first.npy"}) {
        CHECK(outcome_of_file(name, {.slice = 1}) == geometry);
        CHECK(outcome_of_file(name, {.slice = 2}).starts_with("........###/"));
        CHECK_THAT(outcome_of_file(name), mentions("3 slices of 11 x 5 pixels: pick a slice"));
    }
    const std::string blocks = "# first\n0 1\n1 1\n\n1 1\n0 0\n";
    CHECK(outcome(blocks, {.slice = 1}) == "../##/");
    CHECK_THAT(outcome(blocks), mentions("2 slices"));
    CHECK(outcome_of_file("grey.png", {.slice = 0}) == geometry);
    CHECK_THAT(outcome_of_file("grey.png", {.slice = 1}), mentions("no slice 1"));
    CHECK_THAT(error_of([] { outcome("", {.slice = -1}); }), mentions("slice = -1"));
}

TEST_CASE("a bad array is refused with the cause") {
    const auto with = [](const std::string& type, const std::string& shape, const std::string& numbers) {
        return outcome(
            npy("{'descr': " + type + ", 'fortran_order': False, 'shape': " + shape + "}", numbers));
    };
    CHECK(with("'|u1'", "(1L, 2L)", "\0\1"s) == "#./");
    CHECK_THAT(with("'|u1'", "(2,)", "\0\1"s), mentions("dimensions is 1"));
    CHECK_THAT(with("'|u1'", "(1, 2)", "\0\1\1"s), mentions("more than"));
    CHECK_THAT(with("'|u1'", "(9223372036854775807, 2, 2)", "\0\1"s), mentions("cut short"));
    CHECK_THAT(with("'|u1'", "(99999, 99999)", "\0\1"s), mentions("268435456"));
    CHECK_THAT(with("'|u1'", "(1, two)", "\0\1"s), mentions("'shape'"));
    CHECK_THAT(with("'<c8'", "(1, 1)", "12345678"), mentions("'<c8'"));
    CHECK_THAT(with("[('solid', '<f8')]", "(1, 1)", "12345678"), mentions("records"));
    CHECK_THAT(with("'<f2'", "(1, 2)", "\0\0\0\x7e"s), mentions("row 1, column 2 is not finite"));
}

TEST_CASE("raw bytes are read at the given size, whatever they start with") {
    const std::string bytes = "\0\1\1\1\0\0"s;
    CHECK(outcome(bytes, {.raw = rc::grid{3, 2}}) == "#../.##/");
    CHECK(outcome(bytes, {.slice = 1, .raw = rc::grid{3, 1}}) == ".##/");
    CHECK(outcome("BMMB", {.solid = {'M'}, .raw = rc::grid{2, 2}}) == ".#/#./");
    CHECK_THAT(outcome(bytes, {.raw = rc::grid{3, 1}}), mentions("2 slices"));
    CHECK_THAT(outcome(bytes, {.raw = rc::grid{2, 2}}), mentions("6 bytes") && mentions("2 x 2"));
}

TEST_CASE("a table is read as NumPy, MATLAB and spreadsheets save it") {
    for (const std::string& bytes :
         {"0 1 1\n1 0 0"s, "0,1,1\r\n1,0,0\r\n"s, "0, 1, 1,\r1, 0, 0,\r"s, "0,\t1,\t1\n1,\t0,\t0\n"s,
          "   0.0e+00\t   1.0e+00\t   1.0e+00\t\n   1.0e+00\t  -0.0e+00\t   0.0e+00\t\n"s,
          "\xef\xbb\xbfsep=;\r\n0,0;1,0;1,0\r\n1,0;0,0;0,0\r\n;;\r\n"s, "0,00\t1,00\t1,00\n1\t0\t0\n"s,
          "\"0,0\",\"1,5\",\"1,5\"\n\"1,5\",0,0\n\x1a"s,
          "0 \xe2\x88\x92"
          "1\xc2\xa0-1\n-1 0 0\n"s,
          "FALSE,TRUE,TRUE\r\r\nTrue,False,false\r\r\n"s,
          "\"V1\",\"V2\",\"V3\"\n\"0\",\"+1\",\"1\"\n1,0,0\n"s,
          "% 3 2\n# 3 2 1\n0 255 255 # top\n\n255 0 0\n"s, ",Sample 7,,\n,,,\n,0,1,1\n,1,0,0\n"s,
          "\xff\xfe"
          "0\0\t\0"
          "1\0\t\0"
          "1\0\n\0"
          "1\0\t\0"
          "0\0\t\0"
          "0\0"s}) {
        CAPTURE(bytes);
        CHECK(outcome(bytes) == "#../.##/");
    }
}

TEST_CASE("a faulty table is refused with the line") {
    CHECK_THAT(outcome("0 1 1\r\n1 0\r\n"),
               mentions("line 2 has numbers in columns 1 to 2, but line 1 in 1 to 3"));
    CHECK_THAT(outcome("0,1,1\n1,,0\n"), mentions("line 2 has nothing in place of a number, in column 2"));
    CHECK_THAT(outcome("1\t\t1\n1\t\t1\n"), mentions("nothing"));
    CHECK_THAT(outcome("O 1 1\n1 0 0\n"), mentions("line 1 has 'O'"));
    CHECK_THAT(outcome("#DIV/0!;1;1\n1;0;0\n"), mentions("line 1 has '#DIV/0!'"));
    CHECK_THAT(outcome("0;65 535;65 535;0\n"), mentions("'65 535'") && mentions("no mark between thousands"));
    CHECK_THAT(outcome("1.200,5;1.300,5\n0;1\n1;0\n"), mentions("line 1 has '1.200,5'"));
    CHECK_THAT(outcome("950,\"1,200\"\n", {.threshold = 0.5}), mentions("'1,200', whose mark may be"));
    CHECK_THAT(outcome("0.5,\"1,200\"\n", {.threshold = 0.5}), mentions("one decimal mark"));
    CHECK_THAT(outcome("0 1\nnan 0\n"), mentions("row 2, column 1 is not finite"));
    CHECK_THAT(outcome("0000\n1111\n"), mentions("no rows of several numbers"));
    CHECK_THAT(outcome("0,1,2,3\n1,0,0,1\n", {.solid = {0}}), mentions("no header"));
    CHECK_THAT(outcome(",0,1\n0,1,0\n1,0,1\n"), mentions("no plain table"));
}

TEST_CASE("a table does not lose an empty last column") {
    for (const char* bytes : {"a,b,c\n0,1,\n1,0,\n", "a\tb\tc\n0\t1\t\n1\t0\t\n", "0;1;;\n1;0;;\n",
                              "0,1,\n1,0,1\n", "0,1,1\n1,0,\n"}) {
        CHECK_THAT(outcome(bytes), mentions("has nothing in place of a number, in column 3"));
    }
    CHECK_THAT(outcome("0,,1,,,\n1,0,0,1,1,1\n"), mentions("line 1 has nothing"));
    CHECK_THAT(outcome("0,1,###\n1,0,###\n"), mentions("'###'"));
    CHECK(outcome("a,b,\n0,1,\n1,0,\n") == "#./.#/");
}

TEST_CASE("several labels are listed with their shares, and the advice works") {
    for (const std::string& bytes : {"0 0 1 2\n0 0 1 1\n"s, "P2 4 2 255 0 0 1 2 0 0 1 1\n"s}) {
        for (const bool invert : {false, true}) {
            CHECK_THAT(outcome(bytes, {.invert = invert}),
                       mentions("0 (50 %), 1 (37.5 %) and 2 (12.5 %): name the solid values") &&
                           !mentions("invert"));
        }
        CHECK(outcome(bytes, {.solid = {1}}) == "..#./..##/");
        CHECK(outcome(bytes, {.solid = {2, 0}}) == "##.#/##../");
        CHECK(outcome(bytes, {.invert = true, .solid = {0}}) == "..##/..##/");
        CHECK_THAT(outcome(bytes, {.solid = {3}}), mentions("no pixel") && mentions("2 (12.5 %)"));
    }
    const std::string advice = outcome("P2 3 1 255 200 250 210\n");
    CHECK(outcome("P2 3 1 255 200 250 210\n", {.threshold = std::stod(advice.substr(advice.rfind(' ')))}) ==
          "#.#/");
    CHECK_THAT(outcome("1 2\n2 2\n"), mentions("1 (25 %) and 2 (75 %)"));
    CHECK_THAT(outcome("1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 -0.5\n"), mentions("from -0.5 to 17"));
    CHECK_THAT(error_of([] { outcome("", {.threshold = 0.5, .solid = {0}}); }), mentions("not both"));
}

TEST_CASE("a label is the value that the file stores, not its shade") {
    for (const char* name : {"palette.png", "palette.bmp", "bits.pbm"}) {
        CHECK(outcome_of_file(name, {.solid = {1}}) == geometry);
    }
    CHECK(outcome_of_file("label_2_bits.png", {.invert = true, .solid = {1}}) == geometry);
    CHECK(outcome_of_file("deep.png", {.solid = {0x10ff}}) == geometry);
    CHECK(outcome_of_file("clear_rgb.png", {.solid = {0}}) == geometry);
    CHECK_THAT(outcome_of_file("grey.jpg", {.solid = {0}}), mentions("give a threshold"));
}

TEST_CASE("a threshold is a part of an array's range") {
    CHECK(outcome("0.1 0.25 0.35 0.4\n", {.threshold = 0.3}) == "##../");
    CHECK(outcome("-1000 -500 -300 1000\n", {.threshold = 0.3}) == "##../");
    CHECK(outcome("\x10\x4c\x4d\x50", {.threshold = 0.3, .raw = rc::grid{4, 1}}) == "##../");
}

}  // namespace pictures_of_numbers
