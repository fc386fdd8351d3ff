// Compiled with RICOCHET_XSIMD: each kind of collision gives Poiseuille's parabola.

#include <cmath>
#include <cstdio>
#include <ricochet/ricochet.hpp>

namespace rc = ricochet;

namespace {

constexpr double viscosity = 0.1;

/// The walls are the left and the right side, so that the lanes of a vector differ.
int unless_parabolic(const char* name, const auto& fluid, double tolerance) {
    constexpr int width = 131;
    constexpr double force = 1e-6;
    const rc::conservative_bounce_back wall;
    rc::stepper flow{rc::grid{width, 9}, fluid, rc::left_right(wall, wall), rc::body_force{0, force}};
    rc::solve_steady(flow);
    for (int i = 0; i < width; ++i) {
        const double exact = force / (2 * viscosity) * (i + 0.5) * (width - i - 0.5);
        if (!(std::abs(flow.at(i, 4).velocity.y / exact - 1) < tolerance)) {
            std::printf("%s: %g in column %d, for %g\n", name, flow.at(i, 4).velocity.y, i, exact);
            return 1;
        }
    }
    return 0;
}

}  // namespace

int main() {
    const auto rates = rc::fluid_parameters::with_viscosity(viscosity);
    return unless_parabolic("mrt", rc::mrt<>{rates}, 1e-6) +
           unless_parabolic("mrt in float", rc::mrt<float>{rates}, 1e-2) +
           unless_parabolic("cumulant", rc::cumulant{viscosity}, 1e-4) +
           unless_parabolic("a law", rc::shear_dependent([](double) { return viscosity; }), 1e-4);
}
