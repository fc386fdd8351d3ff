#pragma once

#include <functional>
#include <iostream>
#include <ricochet/steady/refine.hpp>
#include <string>
#include <vector>

#include "support/console.hpp"
#include "support/program.hpp"

namespace example {

/// --converge, --tolerance and --finest.
class converge_flags {
public:
    explicit converge_flags(program& app) : app_(app) {
        app.flag("--converge", is_wanted_,
                 "Run on finer and finer grids, and give each result's limit and error bar");
        app.option("--tolerance", tolerance_, "With --converge: the relative error bar at which to stop");
        app.option("--finest", finest_, "With --converge: the finest resolution to try", {.low = 1});
    }
    converge_flags(const converge_flags&) = delete;
    converge_flags& operator=(const converge_flags&) = delete;
    ~converge_flags() = default;

    /// After parsing.
    [[nodiscard]] bool is_wanted() const {
        if (!is_wanted_) {
            app_.refuse("--tolerance", "has no effect without --converge");
            app_.refuse("--finest", "has no effect without --converge");
        }
        return is_wanted_;
    }

    /// Reports KEY, KEY_error and KEY_order for each number of the case.
    void run(const std::vector<std::string>& keys, ricochet::refinement_options options,
             const std::function<std::vector<double>(int)>& numbers_at) const {
        options.tolerance = tolerance_;
        options.most = app_.given("--finest") ? finest_ : options.most;
        options.progress = [&](const ricochet::refinement& so_far) {
            std::cout << "  resolution " << so_far.resolutions.back();
            for (std::size_t k = 0; k < keys.size(); ++k) {
                std::cout << ", " << keys[k] << " = " << digits(so_far.values.back()[k], 8);
            }
            std::cout << '\n' << std::flush;
        };
        const ricochet::refinement found = ricochet::refine(numbers_at, options);
        table results{"", "limit", "error bar", "order seen"};
        for (std::size_t k = 0; k < keys.size(); ++k) {
            const ricochet::grid_limit& limit = found.limits[k];
            results.add({keys[k], digits(limit.value, 8), scientific(limit.error, 1), fixed(limit.order, 2)});
            app_.report(keys[k], limit.value);
            app_.report(keys[k] + "_error", limit.error);
            app_.report(keys[k] + "_order", limit.order);
        }
        std::cout << '\n';
        results.print();
        warn(found.warnings);
        app_.report("resolutions", found.resolutions);
        app_.report("meets_tolerance", found.meets_tolerance);
    }

private:
    program& app_;
    bool is_wanted_ = false;
    double tolerance_ = 3e-4;
    int finest_ = 0;
};

}  // namespace example
