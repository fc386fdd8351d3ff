#pragma once

// What the writers of VTK, NumPy and CSV files have in common: the fields, a row at a time.

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ricochet/geometry/units.hpp>
#include <ricochet/measure/vorticity.hpp>
#include <ricochet/platform/file.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet {

/// A field of the user's own, written as it is given, in no unit.
struct extra_field {
    std::string name;  ///< any text in UTF-8

    /// Called for each of this process's nodes, solid ones too, perhaps more than once.
    std::function<double(int i, int j)> value;
};

struct output_options {
    std::optional<ricochet::units> units{};  ///< lattice units if left out
    std::vector<extra_field> extra{};
};

namespace detail {

/// Whether this is UTF-8 with no control character, which XML could not hold.
inline bool is_plain_text(std::string_view words) {
    for (std::size_t at = 0; at < words.size();) {
        const auto first = static_cast<unsigned char>(words[at++]);
        const int more = first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : first >= 0xc0 ? 1 : 0;
        unsigned code = more == 0 ? first : first & (0x3fU >> more);
        for (int k = 0; k < more; ++k) {
            if (at == words.size() || (words[at] & 0xc0) != 0x80) {
                return false;
            }
            code = code << 6 | (words[at++] & 0x3f);
        }
        const unsigned least = more == 0 ? 0x20 : more == 1 ? 0x80 : more == 2 ? 0x800 : 0x10000;
        if (code < least || code > (more == 0 ? 0x7eU : 0x10ffffU) || first > 0xf4 ||
            (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff) {
            return false;
        }
    }
    return true;
}

/// A flow as a table with one record a node: the columns below, then the user's own.
class field_table {
public:
    enum column : int { x, y, density, pressure, ux, uy, vorticity, solid, first_extra };

    template <collision_policy Fluid>
    field_table(const stepper<Fluid>& flow, const output_options& options)
        : size(flow.size()),
          rows{flow.first_row(), flow.end_row()},
          ranks(engine_of(flow).ranks()),
          options_(options),
          flow_(&engine_of(flow)),
          node_at_(node_at<typename Fluid::real>),
          vorticity_at_(curl_at<typename Fluid::real>),
          step_(flow.time()) {
        ranks.share(partition::failure_of([&] { check_names(); }));
    }

    [[nodiscard]] int columns() const { return first_extra + static_cast<int>(options_.extra.size()); }

    [[nodiscard]] std::string_view name(int c) const {
        constexpr std::array<const char*, first_extra> names{"x",  "y",  "density",   "pressure",
                                                             "ux", "uy", "vorticity", "solid"};
        return c < first_extra ? std::string_view{names[c]} : options_.extra[c - first_extra].name;
    }

    [[nodiscard]] double spacing() const { return unit(quantity::length); }
    [[nodiscard]] double time() const { return static_cast<double>(step_) * unit(quantity::time); }

    /// Makes `records` those of row j. It is quickest to ask for the rows in order.
    RICOCHET_NOINLINE void read_row(int j, std::vector<double>& records) const {
        const double dx = spacing();
        const double speed = unit(quantity::velocity);
        const double rho = unit(quantity::density);
        const double p = unit(quantity::pressure);
        const double rate = unit(quantity::vorticity);
        const node* const here = nodes(j);
        const bool inner = j > rows.begin && j + 1 < rows.end;
        const node* const below = inner ? nodes(j - 1) : nullptr;
        const node* const above = inner ? nodes(j + 1) : nullptr;
        records.resize(static_cast<std::size_t>(size.nx) * columns());
        double* record = records.data();
        for (int i = 0; i < size.nx; ++i, record += columns()) {
            // Away from every edge the vorticity is a centred difference of velocities that are at hand.
            const bool centred = inner && i > 0 && i + 1 < size.nx && !here[i].solid && !here[i - 1].solid &&
                                 !here[i + 1].solid && !below[i].solid && !above[i].solid &&
                                 !here[i].has_cut_link;
            const double curl =
                centred ? 0.5 * (here[i + 1].u.y - here[i - 1].u.y) - 0.5 * (above[i].u.x - below[i].u.x)
                        : vorticity_at_(flow_, i, j);
            record[x] = dx * position_of(i, j).x;
            record[y] = dx * position_of(i, j).y;
            record[density] = rho * here[i].density;
            record[pressure] = p * here[i].pressure;
            record[ux] = speed * here[i].u.x;
            record[uy] = speed * here[i].u.y;
            record[vorticity] = rate * curl;
            record[solid] = here[i].solid ? 1 : 0;
            for (int c = first_extra; c < columns(); ++c) {
                record[c] = options_.extra[c - first_extra].value(i, j);
            }
        }
    }

    grid size;
    range rows;  ///< those of this process
    partition& ranks;

private:
    struct node {
        double density;
        double pressure;
        vec2 u;
        bool solid;
        bool has_cut_link;
    };

    template <precision T>
    static node node_at(const void* erased, int i, int j) {
        const auto& flow = *static_cast<const engine<T>*>(erased);
        const node_state state = flow.state({i, j});
        return {state.density, state.pressure, state.velocity, flow.solids().is_solid({i, j}),
                flow.solids().has_cut_link({i, j})};
    }

    template <precision T>
    static double curl_at(const void* erased, int i, int j) {
        return vorticity_at(*static_cast<const engine<T>*>(erased), {i, j});
    }

    /// Row j, of which the last three are kept.
    RICOCHET_NOINLINE const node* nodes(int j) const {
        const auto nx = static_cast<std::size_t>(size.nx);
        if (!kept_) {
            kept_ = std::make_unique<node[]>(3 * nx);
        }
        node* const row = kept_.get() + j % 3 * nx;
        for (int i = 0; i < size.nx && kept_rows_[j % 3] != j; ++i) {
            row[i] = node_at_(flow_, i, j);
        }
        kept_rows_[j % 3] = j;
        return row;
    }

    [[nodiscard]] RICOCHET_NOINLINE double unit(quantity what) const {
        return options_.units ? options_.units->to_physical(what, 1) : 1;
    }

    RICOCHET_COLD void check_names() const {
        for (int c = first_extra; c < columns(); ++c) {
            bool taken = name(c) == "velocity";
            for (int earlier = 0; earlier < c; ++earlier) {
                taken = taken || name(earlier) == name(c);
            }
            const char* const fault = name(c).empty()           ? "has no name"
                                      : !is_plain_text(name(c)) ? "has a name that is not printable UTF-8"
                                      : taken                   ? "has the name of another field"
                                      : !options_.extra[c - first_extra].value ? "has no function"
                                                                               : nullptr;
            if (fault != nullptr) {
                reject({"the extra field '", name(c), "' ", fault});
            }
        }
    }

    const output_options& options_;
    const void* flow_;
    node (*node_at_)(const void* flow, int i, int j);
    double (*vorticity_at_)(const void* flow, int i, int j);
    std::int64_t step_;
    mutable std::unique_ptr<node[]> kept_;
    mutable std::array<int, 3> kept_rows_{-1, -1, -1};
};

/// `words` between two `quote`s, with `escape` before each quote or escape in them.
inline std::string quoted_with(char quote, char escape, std::string_view words) {
    std::string quoted(1, quote);
    for (const char letter : words) {
        quoted.append(letter == quote || letter == escape ? 1 : 0, escape).push_back(letter);
    }
    quoted.push_back(quote);
    return quoted;
}

}  // namespace detail
}  // namespace ricochet
