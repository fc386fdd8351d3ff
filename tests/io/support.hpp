#pragma once

// Files for the tests to work on, and the case that the version 1 checkpoint in tests/data holds.

#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <ricochet/io/checkpoint/checkpoint.hpp>
#include <ricochet/io/fields/csv.hpp>
#include <ricochet/io/fields/npy.hpp>
#include <ricochet/io/fields/vtk.hpp>
#include <string>

#include "support/flows.hpp"

namespace test {

/// Of a name in UTF-8.
inline std::filesystem::path path_of(const std::string& name) {
    return std::u8string{name.begin(), name.end()};
}

inline std::string contents_of(const std::string& path) {
    std::ifstream file{path_of(path), std::ios::binary};
    return {std::istreambuf_iterator<char>{file}, {}};
}

inline void put_file(const std::string& path, const std::string& bytes) {
    std::ofstream{path_of(path), std::ios::binary} << bytes;
}

/// A new folder, removed at the end.
class scratch {
public:
    scratch() {
        const std::u8string start = (std::filesystem::temp_directory_path() / "ricochet-").u8string();
        do {
            path_ = std::string{start.begin(), start.end()} + std::to_string(std::random_device{}());
        } while (!std::filesystem::create_directory(path_of(path_)));
    }
    ~scratch() { std::filesystem::remove_all(path_of(path_)); }
    scratch(const scratch&) = delete;
    scratch& operator=(const scratch&) = delete;

    std::string operator/(const std::string& name) const { return path_ + "/" + name; }
    [[nodiscard]] auto files() const {
        return std::distance(std::filesystem::directory_iterator{path_of(path_)},
                             std::filesystem::directory_iterator{});
    }

private:
    std::string path_;
};

/// Its defaults are those of tests/data/version_1.checkpoint, and must stay so.
struct kept_case {
    rc::grid size{9, 6};
    rc::fluid_parameters fluid{-1.5, 0.75, 0.4, 0.3, 0.6, 0.8};
    double a5 = 0.5;
    double radius = 1.3;
    rc::vec2 centre{4.2, 2.9};

    template <class Fluid = rc::mrt<>, class Surface = rc::bouzidi_interpolation>
    [[nodiscard]] rc::stepper<Fluid> make(const auto&... extra) const {
        const auto shaking = [](double, double, double t) { return rc::vec2{0.03 * std::sin(0.3 * t), 0}; };
        return {size,
                Fluid{fluid},
                rc::left_right(rc::inlet({0.02, 0}), rc::pressure(0.0, rc::anti_bounce_back{})),
                rc::bottom_top(rc::moving(rc::generalized_bounce_back{.a5 = a5}, shaking), rc::free_slip{}),
                rc::obstacle{rc::circle(centre, radius), Surface{}},
                extra...};
    }
};

/// A flow with no symmetry whose vorticity, 0.002 x - 0.003 - 0.0008 y, differences of second order get
/// exactly.
inline rc::initial_state quadratic_state(double x, double y) {
    return {1 + 0.001 * x - 0.002 * y, {0.01 + 0.003 * y + 0.0004 * y * y, 0.001 * x * x - 0.002 * y}};
}

/// Lengths are 0.25, speeds 40 and densities 1000 times those of the lattice.
inline rc::output_options physical_options() {
    return {.units = rc::units{{.length = 2, .speed = 2, .viscosity = 0.1, .density = 1000, .resolution = 8}},
            .extra = {{"a<b & \"c\", 'd' \\ %>", [](int i, int j) { return i + 100.0 * j; }},
                      {"\xcf\x88", [](int i, int j) { return 1.0 / (3 + i) - j; }}}};
}

}  // namespace test
