#pragma once

// What the examples of real flows share.

#include <filesystem>
#include <ricochet/analysis/fields.hpp>
#include <string>

#include "support/figures.hpp"

namespace example {

inline void require_positive(const std::string& flag, double value) {
    ricochet::detail::require_positive(flag, value);
}

inline void require_folder_of(const std::string& file) {
    const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
    if (!std::filesystem::is_directory(folder)) {
        throw ricochet::file_error("cannot write " + file + ": there is no folder " + folder.string());
    }
}

/// One of the arrays of `fields_of(flow)`, for a figure.
field picture_of(const auto& flow, const Eigen::ArrayXXd& values, bool grey_solids) {
    field own = tabulate(flow.size().nx, flow.size().ny, [&](int i, int j) -> double {
        if (j < flow.first_row() || j >= flow.end_row()) {
            return 0;
        }
        return grey_solids && flow.is_solid(i, j) ? no_value : values(i, j - flow.first_row());
    });
    own.partial = true;
    return own;
}

field streamlines(const auto& flow) {
    return picture_of(flow, ricochet::fields_of(flow).stream_function, false);
}

}  // namespace example
