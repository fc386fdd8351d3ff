#pragma once

// The plumbing that the examples share, so that each reads as a tutorial. An example defines
// example::run, which main calls:
//
//     void example::run(program& app) {
//         int n = 64;
//         app.describe("What it shows.");
//         app.option("--n", n, "Cells a side", {.low = 4});
//         const scheme_flags schemes{app};
//         app.parse();
//
//         const scheme chosen = schemes.one();
//         auto flow = with_wall(chosen, [&](auto wall) { return rc::stepper{...}; });
//         std::cout << "For people; with --json this goes to standard error.\n";
//         app.report("key", 1.5);
//         app.draw(field_plot{.name = "speed", .colour = sample(flow, ...)});
//     }
//
// To fail, throw: main prints the message and picks the exit status.

#include <iostream>

#include "support/console.hpp"
#include "support/figures.hpp"
#include "support/program.hpp"
#include "support/scheme.hpp"
