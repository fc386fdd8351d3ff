#pragma once

// The checkpoint format, as docs/files.md describes it. Files of every version must load for good: no
// number here may change, and anything new needs a new version.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/geometry/side.hpp>
#include <ricochet/io/bytes.hpp>
#include <ricochet/links/erased_rule.hpp>
#include <ricochet/platform/file.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

inline constexpr std::string_view checkpoint_magic = "RICOCHET";
inline constexpr std::uint32_t checkpoint_version = 4;

/// A case that needs nothing newer is saved in one of these versions, which more releases read.
inline constexpr std::uint32_t version_without_no_slip = 3;
inline constexpr std::uint32_t version_without_stretches = 2;

enum side_code : std::uint32_t {
    periodic_side,
    wall_side,
    pressure_side,
    slip_side,
    quiet_pressure_side,
    side_in_stretches
};

struct checkpoint_header {
    static constexpr std::size_t bytes = 220;
    static constexpr std::size_t link_bytes = 12;

    std::uint32_t version = checkpoint_version;
    std::uint32_t value_bytes = 0;
    std::uint32_t nx = 0;
    std::uint32_t ny = 0;
    std::uint32_t equilibrium = 0;  ///< linear, incompressible, compressible
    std::uint32_t holds_mass = 0;
    std::int64_t time = 0;
    double held_drho = 0;  ///< in version 1, of all the fluid; 0 since
    std::uint64_t links = 0;
    std::array<double, 6> parameters{};    ///< alpha, beta, sigma3, sigma4, sigma7, sigma8
    std::array<std::uint32_t, 4> sides{};  ///< bottom, top, left, right: each a `side_code`

    /// Of each side's rule, on the links 2, 5 and 6. A side in stretches has their number, a checksum of
    /// their ends and codes, and 0.
    std::array<double, 12> responses{};

    /// Visits the numbers that follow the version, in the file's order.
    template <std::invocable<double&> Visit>
    void for_each_number(const Visit& visit) {
        const auto each = [&](auto&... numbers) { (visit(numbers), ...); };
        const auto all = [&](auto& numbers) { std::for_each(numbers.begin(), numbers.end(), visit); };
        each(value_bytes, nx, ny, equilibrium, holds_mass, time, held_drho, links);
        all(parameters);
        all(sides);
        all(responses);
    }

    [[nodiscard]] bool has_no_slip() const { return version > version_without_no_slip; }

    /// Its populations, and then what `no_slip` remembers.
    [[nodiscard]] std::size_t values_a_row() const { return std::size_t{has_no_slip() ? 12U : 9U} * nx; }

    // A row has its values, a bit a node for the solids, its first link, its count of links and a
    // checksum.
    [[nodiscard]] std::size_t solids_at() const { return values_a_row() * value_bytes; }
    [[nodiscard]] std::size_t counts_at() const { return solids_at() + (nx + 7) / 8; }
    [[nodiscard]] std::size_t row_bytes() const { return counts_at() + 20; }

    [[nodiscard]] std::uint64_t row_position(std::uint64_t j) const { return bytes + j * row_bytes(); }
    [[nodiscard]] std::uint64_t link_position(std::uint64_t n) const {
        return row_position(ny) + n * link_bytes;
    }
    [[nodiscard]] std::uint64_t tail_position() const { return link_position(links); }
};

inline std::string encoded(checkpoint_header header) {
    std::string bytes{checkpoint_magic};
    append_number(bytes, header.version);
    header.for_each_number([&](auto number) { append_number(bytes, number); });
    append_number(bytes, crc32_of(bytes));
    return bytes;
}

/// `bytes` are the first of the file, up to the length of a header.
inline checkpoint_header decoded_header(std::string_view bytes, const std::string& path) {
    if (!checkpoint_magic.starts_with(bytes.substr(0, 8))) {
        cannot("load", path, "it is not a Ricochet checkpoint");
    }
    const std::uint32_t version =
        bytes.size() < 12 ? checkpoint_version : number_at<std::uint32_t>(&bytes[8]);
    if (version > checkpoint_version) {
        cannot("load", path,
               text({"its format, version ", version, ", is newer than this library's, version ",
                     checkpoint_version}));
    }
    if (bytes.size() < checkpoint_header::bytes) {
        cannot("load", path, bytes.empty() ? "it is empty" : "it is cut short within its header");
    }
    checkpoint_header header{.version = version};
    const char* from = &bytes[12];
    header.for_each_number([&]<plain_number V>(V& number) {
        number = number_at<V>(from);
        from += sizeof(V);
    });
    if (number_at<std::uint32_t>(from) != crc32_of(bytes.substr(0, checkpoint_header::bytes - 4))) {
        cannot("load", path, "it is damaged: its header does not match its checksum");
    }
    const side_code last_code = version == 1   ? slip_side
                                : version == 2 ? quiet_pressure_side
                                               : side_in_stretches;
    const bool sensible = version > 0 && (header.value_bytes == 4 || header.value_bytes == 8) &&
                          header.equilibrium < 3 && header.holds_mass < 2 && header.time >= 0 &&
                          header.time < std::int64_t{1} << 62 && is_finite(header.held_drho) &&
                          *std::max_element(header.sides.begin(), header.sides.end()) <= last_code;
    if (!sensible) {
        cannot("load", path, "it is damaged: its header holds an impossible value");
    }
    return header;
}

/// The checksum of a row and its links. It covers the header's checksum and the row's number too, so
/// that a row fits nowhere else.
inline std::uint32_t row_checksum(std::string_view header, int j, std::string_view row,
                                  std::string_view links) {
    std::string place{header.substr(checkpoint_header::bytes - 4)};
    append_number(place, static_cast<std::uint32_t>(j));
    return crc32_of(links, crc32_of(row.substr(0, row.size() - 4), crc32_of(place)));
}

/// Since version 2 a file ends with numbers in double, and a checksum that covers the header's too.
inline std::string encoded_tail(std::string_view header, const std::vector<double>& numbers) {
    std::string bytes;
    for (const double each : numbers) {
        append_number(bytes, each);
    }
    append_number(bytes, crc32_of(bytes, crc32_of(header.substr(checkpoint_header::bytes - 4))));
    return bytes;
}

/// What a rule makes of a fixed state, which tells it from others. `no_slip` has 1 more than bounce back.
template <precision T>
double response_of(const erased_rule<T>& rule, int direction, double fraction, std::uint32_t version) {
    const auto data = [](int crossed, double tau) {
        return convert<T>(crossed == 0 ? vec2{(1 + 3 * tau) / 32, 0}
                                       : vec2{(3 + 2 * tau) / 64, (7 * tau - 5) / 128});
    };
    rough_inputs<T> inputs{data};
    inputs.geometry = link_geometry<T>{.direction = direction, .fraction = static_cast<T>(fraction)};
    const double response =
        version == 1 ? rule.ask(rule_member::incoming_in_format_1, inputs) : rule.incoming(inputs);
    return rule.is_corrected ? response + 1 : response;
}

/// What a collision makes of that state, and of one with little shear.
template <precision T>
std::vector<double> response_of(const fluid_model<T>& fluid) {
    std::vector<double> response;
    for (const T scale : {T{1}, T{1} / 1024}) {
        const populations<T> f = rough_node<T>({});
        for (const T each : fluid.relax(for_directions([&](int e) { return scale * f[e]; }), {})) {
            response.push_back(each / scale);
        }
    }
    return response;
}

/// Whether two numbers differ by no more than another compiler or release might round them.
inline bool agree(double a, double b, double tolerance) {
    if (!is_finite(a) || !is_finite(b)) {
        return is_finite(a) == is_finite(b) && is_nan(a) == is_nan(b);
    }
    return std::abs(a - b) <= tolerance * std::max(1.0, std::min(std::abs(a), std::abs(b)));
}

inline constexpr double parameter_tolerance = 1e-12;
inline constexpr double fraction_tolerance = 1e-5;
constexpr double response_tolerance(std::size_t value_bytes) { return value_bytes == 4 ? 1e-6 : 1e-10; }

inline std::string another_rule_on(const word& place) {
    return text({"it was saved with another rule, or other parameters of the rule, on ", place});
}

/// How the file's case differs from the stepper's; empty if it does not.
inline std::string header_mismatch(const checkpoint_header& file, const checkpoint_header& own) {
    const auto differ = [](const word& what, const word& saved, const word& here) {
        return text({what, " is ", saved, " in the file and ", here, " in this stepper"});
    };
    if (file.nx != own.nx || file.ny != own.ny) {
        return differ("the size", text({file.nx, " x ", file.ny}), text({own.nx, " x ", own.ny}));
    }
    if (file.value_bytes != own.value_bytes) {
        return differ("the precision", file.value_bytes == 4 ? "float" : "double",
                      own.value_bytes == 4 ? "float" : "double");
    }
    if (file.equilibrium != own.equilibrium) {
        constexpr std::array names{"linear", "incompressible", "compressible"};
        return differ("the equilibrium", names[file.equilibrium], names[own.equilibrium]);
    }
    for (std::size_t k = 0; k < file.parameters.size(); ++k) {
        constexpr std::array names{"alpha",  "beta",  "sigma3", "sigma4 (3 times the viscosity)",
                                   "sigma7", "sigma8"};
        if (!agree(file.parameters[k], own.parameters[k], parameter_tolerance)) {
            return differ(text({"the fluid parameter ", names[k]}), file.parameters[k], own.parameters[k]);
        }
    }
    for (std::size_t k = 0; k < file.responses.size(); ++k) {
        constexpr std::array names{"periodic",  "a wall or an inlet", "a pressure side or an outflow",
                                   "free slip", "a quiet outflow",    "in stretches"};
        const char* const name = side_frame{all_sides[k / 3], {}}.name();
        if (file.sides[k / 3] != own.sides[k / 3]) {
            return differ(name, names[file.sides[k / 3]], names[own.sides[k / 3]]);
        }
        if (own.sides[k / 3] == side_in_stretches && file.responses[k] != own.responses[k]) {
            return text(
                {"it was saved with other joints, or other kinds of condition between them, on ", name});
        }
        if (!agree(file.responses[k], own.responses[k], response_tolerance(own.value_bytes))) {
            return another_rule_on(name);
        }
    }
    return {};
}

}  // namespace ricochet::detail
