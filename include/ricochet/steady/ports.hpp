#pragma once

// The links through which a rectangle of nodes meets the rest of the grid.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <ricochet/geometry/grid.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// A link that a mirror turns joins two nodes along the side.
enum class port_line : std::uint8_t { axis, rising, falling, mirrored };

/// A way in and out of a rectangle. The rectangle on its other side has an equal one.
struct port {
    offset middle;  ///< of the link, in half cells from the rectangle's first node
    port_line line = port_line::axis;
    bool is_slope = false;    ///< of a run of links that starts with this one, rather than its mean
    std::uint8_t length = 1;  ///< of that run

    [[nodiscard]] std::uint64_t key() const {
        const auto bits = [](int halves) { return static_cast<std::uint64_t>(halves + 1); };
        return bits(middle.y) << 33 | bits(middle.x) << 3 | static_cast<std::uint64_t>(line) << 1 |
               (is_slope ? 1 : 0);
    }
};

inline port port_of(offset e, bool mirrored) {
    if (mirrored) {
        return {e, port_line::mirrored};
    }
    return {e, e.x * e.y == 0 ? port_line::axis : e.x == e.y ? port_line::rising : port_line::falling};
}

/// Finds a port by where it is.
class port_index {
public:
    explicit port_index(std::span<const port> ports) {
        sorted_.reserve(ports.size());
        for (const port& each : ports) {
            sorted_.emplace_back(each.key(), static_cast<int>(sorted_.size()));
        }
        std::sort(sorted_.begin(), sorted_.end());
    }

    /// Its number, or -1.
    [[nodiscard]] int find(const port& wanted) const {
        const auto at = std::lower_bound(sorted_.begin(), sorted_.end(), std::pair{wanted.key(), 0});
        return at != sorted_.end() && at->first == wanted.key() ? at->second : -1;
    }

private:
    std::vector<std::pair<std::uint64_t, int>> sorted_;
};

/// What a port has of the mean and the slope of a longer run. The shares are orthonormal, so that dropping
/// the rest of a run adds no energy, and loses no mass or momentum.
struct run_share {
    int mean = 0;  ///< the numbers of the two among the new ports; a run of one link has a slope of weight 0
    int slope = 0;
    double mean_weight = 0;
    double slope_weight = 0;
};

struct port_runs {
    std::vector<port> ports;
    std::vector<run_share> shares;  ///< for each of the old ports
};

/// The step along the edge that a port lies on. It is 0 for one that joins no run: at a corner or a mirror.
inline offset along_edge(const port& each, grid size) {
    const bool across_x = each.middle.x == -1 || each.middle.x == 2 * size.nx - 1;
    const bool across_y = each.middle.y == -1 || each.middle.y == 2 * size.ny - 1;
    if (across_x == across_y || each.line == port_line::mirrored) {
        return {};
    }
    return across_x ? offset{0, 1} : offset{1, 0};
}

inline double slope_norm(double length) { return std::sqrt(length * (length * length - 1) / 12); }

/// Gathers the ports of a rectangle into the longest runs: parallel links, side by side on one edge, with
/// open links between them. That depends on the edge alone, so the rectangles on its two sides agree.
inline port_runs runs_of(std::span<const port> ports, grid size) {
    std::vector<port> links;
    std::vector<int> port_of_link;
    for (int n = 0; n < std::ssize(ports); ++n) {
        for (int k = 0; k < ports[n].length && !ports[n].is_slope; ++k) {
            links.push_back({ports[n].middle + 2 * k * along_edge(ports[n], size), ports[n].line});
            port_of_link.push_back(n);
        }
    }
    const port_index index{links};
    // The run that goes on from this one, either way along the edge, or -1.
    const auto next_run = [&](const port& each, int way) {
        const offset step = way * along_edge(each, size);
        const offset last = each.middle + (way > 0 ? 2 * (each.length - 1) : 0) * step;
        const auto lies_between = [&](port_line line) { return index.find({last + step, line}) >= 0; };
        const bool is_joined = each.line == port_line::axis
                                   ? lies_between(port_line::rising) || lies_between(port_line::falling)
                                   : lies_between(port_line::axis);
        const int next = step != offset{} && is_joined ? index.find({last + 2 * step, each.line}) : -1;
        return next >= 0 && along_edge(links[next], size) == along_edge(each, size) ? port_of_link[next] : -1;
    };

    port_runs made{.ports = {}, .shares = std::vector<run_share>(ports.size())};
    const port_index slopes{ports};
    std::vector<int> parts;
    for (int first = 0; first < std::ssize(ports); ++first) {
        if (ports[first].is_slope || next_run(ports[first], -1) >= 0) {
            continue;
        }
        parts.clear();
        port run{ports[first].middle, ports[first].line, false, 0};
        for (int next = first; next >= 0; next = next_run(ports[next], 1)) {
            parts.push_back(next);
            run.length += ports[next].length;
        }
        const int mean = static_cast<int>(made.ports.size());
        const int slope = run.length > 1 ? mean + 1 : mean;
        made.ports.push_back(run);
        if (run.length > 1) {
            made.ports.push_back({run.middle, run.line, true, run.length});
        }
        const double per_slope = run.length > 1 ? 1 / slope_norm(run.length) : 0;
        double start = -run.length / 2.0;
        for (const int n : parts) {
            const double length = ports[n].length;
            made.shares[n] = {mean, slope, std::sqrt(length / run.length),
                              (start + length / 2) * std::sqrt(length) * per_slope};
            if (length > 1) {
                made.shares[slopes.find({ports[n].middle, ports[n].line, true})] = {
                    mean, slope, 0, slope_norm(length) * per_slope};
            }
            start += length;
        }
    }
    return made;
}

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
