#pragma once

// What program::draw takes. A figure becomes NAME.csv, the gnuplot script NAME.gp and NAME.png.

#include <algorithm>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace example {

/// A gap in a curve, or a solid cell.
inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

enum class style { line, points, line_and_points, dashed };

struct curve {
    std::string label{};  ///< none leaves it out of the legend
    std::vector<double> x{};
    std::vector<double> y{};
    style look = style::line;
    std::optional<int> colour{};  ///< 0 is black; the curve's number, from 1, if left out

    void add(double new_x, double new_y) {
        x.push_back(new_x);
        y.push_back(new_y);
    }
};

struct line_plot {
    std::string name;
    std::string title{};
    std::string x_label = "x";
    std::string y_label = "y";
    std::vector<curve> curves{};
    bool log_x = false;
    bool log_y = false;
    std::vector<double> x_ticks{};  ///< automatic if left out
};

struct error_series {
    std::string label;
    std::vector<double> errors{};           ///< one for each mesh
    std::optional<double> expected_rate{};  ///< drawn as a dashed slope
};

/// Errors against the mesh on logarithmic axes, with the measured rates in the legend.
struct convergence_plot {
    std::string name;
    std::string title{};
    std::string x_label = "nx";
    std::string y_label = "error";
    std::vector<int> meshes{};
    std::vector<error_series> series{};
};

/// The rate at which `errors` fall from mesh `last - 1` to mesh `last`; no_value for the first.
double rate_at(const std::vector<int>& meshes, const std::vector<double>& errors, std::size_t last);

/// Values at the centres of nx by ny equal cells, row by row from the bottom.
struct field {
    int nx = 0;
    int ny = 0;
    std::vector<double> values{};
    double left = 0;  ///< the corner of the first cell
    double bottom = 0;
    double dx = 1;
    double dy = 1;
    bool partial = false;  ///< the rows of other ranks are 0, and program::draw adds them

    [[nodiscard]] double at(int i, int j) const { return values[static_cast<std::size_t>(j) * nx + i]; }
    [[nodiscard]] double x(int i) const { return left + (i + 0.5) * dx; }
    [[nodiscard]] double y(int j) const { return bottom + (j + 0.5) * dy; }
};

/// value(i, j) over a grid, thinned to the 1024 nodes a side that a picture can show.
field tabulate(int nx, int ny, const auto& value) {
    const int stride = std::min({(std::max(nx, ny) + 1023) / 1024, nx, ny});
    const double corner = 0.5 - 0.5 * stride;
    field made{(nx - 1) / stride + 1, (ny - 1) / stride + 1, {}, corner, corner, 1.0 * stride, 1.0 * stride};
    for (int j = 0; j < ny; j += stride) {
        for (int i = 0; i < nx; i += stride) {
            made.values.push_back(value(i, j));
        }
    }
    return made;
}

/// value(node_state) over the fluid nodes of a stepper.
field sample(const auto& flow, const auto& value) {
    field mine = tabulate(flow.size().nx, flow.size().ny, [&](int i, int j) -> double {
        if (j < flow.first_row() || j >= flow.end_row()) {
            return 0;
        }
        return flow.is_solid(i, j) ? no_value : value(flow.at(i, j));
    });
    mine.partial = true;
    return mine;
}

/// A colour map, grey where there is no value.
struct field_plot {
    std::string name;
    std::string title{};
    std::string label = "value";  ///< of the colour bar
    field colour{};
    bool diverging = false;         ///< blue to red, symmetric about 0
    std::optional<double> limit{};  ///< the top of the colour scale
    field contours{};               ///< a stream function here gives streamlines
    std::vector<double> levels{};   ///< of the contours; evenly spaced if left out
    std::vector<curve> curves{};    ///< drawn on top
    std::string x_label = "x";
    std::string y_label = "y";
    bool equal_axes = true;
};

/// The files of a figure: gnuplot's commands, and the tables that they read.
struct drawing {
    struct file {
        std::string name;
        std::string content;
    };
    std::string name;
    std::string script;
    std::vector<file> tables;
};

drawing drawing_of(const line_plot& plot);
drawing drawing_of(const convergence_plot& plot);
drawing drawing_of(const field_plot& plot);

}  // namespace example
