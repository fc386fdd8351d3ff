#pragma once

#include <array>
#include <bit>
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

    /// The source of the wall's momentum halfway between the crossings of its two faces, or -1.
    int halfway = -1;

    /// The links along the axes.
    [[nodiscard]] unsigned faces() const { return links & 0b011'011'011'011U; }

    /// From the middle.
    [[nodiscard]] vec2 place_halfway() const {
        return 0.5 * (crossings[std::countr_zero(faces())] + crossings[std::bit_width(faces()) - 1]);
    }

    void add(int link, int source, vec2 crossing, vec2 normal) {
        links |= 1U << link;
        sources[link] = source;
        crossings[link] = crossing;
        normals[link] = normal;
    }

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
        // Simpson's rule along the chord, or else the trapezoidal one. Both are exact for a rigid motion.
        double psi = 0;
        for (unsigned others = faces(); others != 0; others &= others - 1) {
            const int other = std::countr_zero(others);
            const vec2 ends = 0.5 * (momentum(link) + momentum(other));
            const vec2 mean =
                halfway < 0 ? ends : (1.0 / 3) * (ends + 2.0 * convert<double>(momenta[halfway]));
            psi += slides(link) && slides(other) ? 0 : cross(mean, crossings[link] - crossings[other]);
        }
        return static_cast<T>(-hand_of(link) * psi / std::popcount(faces()) - push / 2);
    }
};

}  // namespace ricochet::detail
