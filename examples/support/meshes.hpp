#pragma once

#include <ricochet/geometry/grid.hpp>
#include <utility>
#include <vector>

#include "support/console.hpp"
#include "support/program.hpp"

namespace example {

/// --meshes, for a study of convergence in channels twice as long as they are high.
class mesh_flag {
public:
    mesh_flag(program& app, std::vector<int> defaults) : list_(std::move(defaults)) {
        app.option("--meshes", list_, "Each nx, even; ny = nx/2", {.low = 4});
    }
    mesh_flag(const mesh_flag&) = delete;
    mesh_flag& operator=(const mesh_flag&) = delete;
    ~mesh_flag() = default;

    [[nodiscard]] const std::vector<int>& list() const { return list_; }

    [[nodiscard]] std::vector<ricochet::grid> channels() const {
        std::vector<ricochet::grid> sizes;
        for (const int nx : list_) {
            if (nx % 2 != 0) {
                ricochet::detail::reject({"--meshes takes even numbers, since ny = nx/2, not ", nx});
            }
            sizes.push_back({nx, nx / 2});
        }
        return sizes;
    }

    /// A line for each error: its value on each mesh, and its rate between the two finest.
    void print(const std::vector<error_series>& lines) const {
        std::vector<table::cell> row{"nx"};
        row.insert(row.end(), list_.begin(), list_.end());
        row.insert(row.end(), {"rate", "theory"});
        table errors(row);
        for (const error_series& line : lines) {
            row = {line.label};
            for (const double error : line.errors) {
                row.emplace_back(scientific(error));
            }
            row.emplace_back(fixed(rate_at(list_, line.errors, list_.size() - 1), 2));
            row.emplace_back(line.expected_rate.value_or(no_value));
            errors.add(row);
        }
        errors.print();
    }

private:
    std::vector<int> list_;
};

}  // namespace example
