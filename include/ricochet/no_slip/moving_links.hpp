#pragma once

#include <array>
#include <cmath>
#include <ricochet/boundary/policy.hpp>
#include <ricochet/no_slip/square.hpp>

namespace ricochet::detail {

/// The links of a square on an obstacle that moves. Bounce back pushes each by the wall's momentum, which
/// lets mass in at the wrong nodes. So the square takes its share of each push back, and lets in what truly
/// passes through the wall between its crossings.
struct moving_links {
    unsigned links = 0;  ///< a bit for each
    std::array<int, links_a_square> sources{};
    std::array<vec2, links_a_square> crossings{};  ///< from the middle
    std::array<vec2, links_a_square> normals{};

    template <precision T>
    [[nodiscard]] RICOCHET_NOINLINE T flux(int link, const basic_vec2<T>* momenta) const {
        const auto momentum = [&](int of) { return convert<double>(momenta[sources[of]]); };
        const auto slides = [&](int of) {
            return std::pow(dot(momentum(of), normals[of]), 2) <= 1e-12 * dot(momentum(of), momentum(of));
        };
        const double push = wall_push(velocity_of_link(link), momentum(link));
        if (is_diagonal(link)) {
            return static_cast<T>(-push);
        }
        // The trapezoidal rule along a chord is exact for a rigid motion.
        double psi = 0;
        int faces = 0;
        for (int other = 0; other < links_a_square; ++other) {
            if ((links >> other & 1) != 0 && !is_diagonal(other)) {
                const bool is_sealed = slides(link) && slides(other);
                psi += is_sealed
                           ? 0
                           : cross(momentum(link) + momentum(other), crossings[link] - crossings[other]) / 2;
                ++faces;
            }
        }
        return static_cast<T>(-hand_of(link) * psi / faces - push / 2);
    }
};

}  // namespace ricochet::detail
