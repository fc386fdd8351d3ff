#pragma once

// The independent values in tests/data.

#include <fstream>
#include <map>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace test {

struct csv_row {
    std::map<std::string, std::string> cells;

    [[nodiscard]] const std::string& text(const std::string& column) const { return cells.at(column); }

    /// A decimal or a fraction.
    [[nodiscard]] double number(const std::string& column) const {
        const std::string& cell = text(column);
        const auto slash = cell.find('/');
        return std::stod(cell) / (slash == std::string::npos ? 1 : std::stod(cell.substr(slash + 1)));
    }
};

inline std::vector<csv_row> read_reference(const std::string& name) {
    std::ifstream file(RICOCHET_TEST_DATA "/" + name);
    std::string header;
    if (!std::getline(file, header)) {
        throw std::runtime_error("cannot read the reference " + name);
    }
    std::vector<csv_row> rows;
    for (std::string line; std::getline(file, line);) {
        std::istringstream columns(header);
        std::istringstream values(line);
        csv_row& row = rows.emplace_back();
        for (std::string column; std::getline(columns, column, ',');) {
            std::getline(values, row.cells[column], ',');
        }
    }
    return rows;
}

struct reference_case {
    ricochet::fluid_parameters fluid;
    ricochet::generalized_bounce_back wall;
};

/// A row of cases.csv.
inline reference_case case_named(const std::string& name) {
    for (const csv_row& row : read_reference("cases.csv")) {
        if (row.text("case") == name) {
            return {{row.number("alpha"), row.number("beta"), row.number("sigma3"), row.number("sigma4"),
                     row.number("sigma7"), row.number("sigma8")},
                    {.a2 = row.number("a2"),
                     .a5 = row.number("a5"),
                     .k2 = row.number("k2"),
                     .k5 = row.number("k5"),
                     .data_time = row.number("data_time")}};
        }
    }
    throw std::runtime_error("no reference case " + name);
}

}  // namespace test
