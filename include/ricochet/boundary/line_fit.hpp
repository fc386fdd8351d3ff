#pragma once

// A steady flow along one line of the lattice, fitted to the nodes on it.
//
// With two relaxation times, let h be the mean of a population before and after the collision and G its
// change, and let + and - mark the even and the odd part of the pair e, -e. Streaming gives
// G- = D h+ and G+ = D h-, with D = d/dk - (d/dk)^3 / 12 at the node x + k e. The collision gives the
// equilibria E- = h- + sigma7 G- and E+ = h+ + sigma4 G+. So two polynomials, h- and h+, make a flow.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <ricochet/boundary/link_parts.hpp>
#include <ricochet/core/least_norm.hpp>
#include <vector>

namespace ricochet {

/// What an interpolation reads along its link, at the nodes x, x + e and so on.
struct line_stencil {
    int nodes = 2;           ///< 2 or 3
    bool equilibria = true;  ///< false: only the two populations that move along the link
    double stiffness = 1.5;  ///< the wall's 3 w e.J has the weight stiffness / (1 + fraction)
};

namespace detail {

/// What is read at a node: f*_-e, f*_e, E- and E+.
enum class reading { outgoing, onward, odd, even };
inline constexpr std::size_t readings_a_node = 4;

/// A number for each reading of each node: the readings themselves, or weights for them.
template <precision T = double>
using line_values = std::array<T, readings_a_node*(max_reach + 1)>;

constexpr std::size_t place_of(int node, reading what) {
    return readings_a_node * node + static_cast<std::size_t>(what);
}

template <precision T>
constexpr double weighed(const line_values<>& weights, const line_values<T>& readings) {
    return std::inner_product(weights.begin(), weights.end(), readings.begin(), 0.0);
}

/// Weights that turn the readings into properties of the flow, exactly if it is a polynomial.
struct line_fit {
    line_values<> incoming{};                   ///< f_e(x)
    line_values<> even_slope{};                 ///< of h+ at x
    std::array<line_values<>, 4> odd_powers{};  ///< the coefficients of 1, k, k^2 and k^3 in E-

    /// What a fit of third order misses of `incoming` and `odd_powers` where h+ is k^2.
    double incoming_missed = 0;
    std::array<double, 3> odd_powers_missed{};
};

/// The coefficients of 1, k, k^2 and k^3.
using cubic = std::array<double, 4>;

struct line_flow {
    cubic odd_mean{};   ///< h-
    cubic even_mean{};  ///< h+

    /// h + share G.
    [[nodiscard]] cubic odd(double share) const { return with_change(odd_mean, share, even_mean); }
    [[nodiscard]] cubic even(double share) const { return with_change(even_mean, share, odd_mean); }

    [[nodiscard]] line_values<> readings(const fluid_parameters& p) const {
        line_values<> all{};
        for (int k = 0; k <= max_reach; ++k) {
            const auto at = [k](const cubic& c) { return c[0] + k * (c[1] + k * (c[2] + k * c[3])); };
            all[place_of(k, reading::outgoing)] = at(even(0.5)) - at(odd(0.5));
            all[place_of(k, reading::onward)] = at(even(0.5)) + at(odd(0.5));
            all[place_of(k, reading::odd)] = at(odd(p.sigma7));
            all[place_of(k, reading::even)] = at(even(p.sigma4));
        }
        return all;
    }

private:
    static cubic with_change(const cubic& h, double share, const cubic& other) {
        return {h[0] + share * (other[1] - other[3] / 2), h[1] + share * 2 * other[2],
                h[2] + share * 3 * other[3], h[3]};
    }
};

/// The powers of k up to order - 1 as h-, and up to order - 2 as h+.
inline std::vector<line_flow> flows_of_order(int order) {
    std::vector<line_flow> flows;
    for (int power = 0; power < order; ++power) {
        flows.emplace_back().odd_mean[power] = 1;
        if (power > 0) {
            flows.emplace_back().even_mean[power - 1] = 1;
        }
    }
    return flows;
}

/// How strongly weights on the readings at `places` pass on noise that has been through a collision, as a
/// quadratic form. Of all exact weights, the quietest are stable over the widest range of rates.
inline std::vector<double> noise_of(const std::vector<std::size_t>& places, const fluid_parameters& p,
                                    int direction, double growth_a_node) {
    const mrt<double, linear> fluid{p};
    const mrt<double, linear> standard{};
    const std::size_t count = places.size();
    std::vector<double> form(count * count);
    for (int i = 0; i < d2q9::size; ++i) {
        const populations<double> f = fluid.relax(for_directions([&](int k) { return k == i ? 1.0 : 0.0; }));
        const std::array<double, readings_a_node> read{
            f[d2q9::opposite[direction]], f[direction],
            odd_equilibrium(d2q9::velocities[direction], convert<double>(d2q9::velocities[i])),
            fluid.weight(direction)};
        for (std::size_t n = 0; n < form.size(); ++n) {
            const std::size_t a = places[n / count];
            const std::size_t b = places[n % count];
            if (const std::size_t node = a / readings_a_node; node == b / readings_a_node) {
                const double shared = standard.weight(i) / standard.weight(direction) *
                                      read[a % readings_a_node] * read[b % readings_a_node];
                // At a rate of 1 some readings are the same, so each has a little noise of its own.
                form[n] += std::pow(growth_a_node, node) * (shared + (a == b && i == 0 ? 1e-3 : 0));
            }
        }
    }
    return form;
}

/// The fit that is exact for `flows_of_order`. Throws if the stencil allows none.
RICOCHET_COLD inline line_fit fit_line(const fluid_parameters& p, int direction, line_stencil stencil,
                                       int order) {
    std::vector<std::size_t> places;
    for (std::size_t n = 0; n < readings_a_node * stencil.nodes; ++n) {
        if (stencil.equilibria || n % readings_a_node < place_of(0, reading::odd)) {
            places.push_back(n);
        }
    }
    const std::vector<line_flow> flows = flows_of_order(order);
    std::vector<std::vector<double>> rows(flows.size() + 1);
    for (const std::size_t place : places) {
        for (std::size_t m = 0; m < flows.size(); ++m) {
            rows[m].push_back(flows[m].readings(p)[place]);
        }
        // The weights of E+ add up to 0, since E+ - h+ is sigma4 G+ only in steady flow with two rates. That
        // keeps the order where the even moments relax at other rates, and second order for sound.
        rows.back().push_back(place % readings_a_node == place_of(0, reading::even) ? 1 : 0);
    }
    // Leaning on the nearest of three nodes halves the error, but is unstable in a thick fluid.
    const double growth_a_node = stencil.nodes > 2 && p.sigma4 <= 0.4 ? 8 : 1;
    const least_norm quietest{rows, noise_of(places, p, direction, growth_a_node)};

    const auto weights_for = [&](const auto& property) {
        std::vector<double> values(rows.size());
        std::transform(flows.begin(), flows.end(), values.begin(), property);
        const std::optional<std::vector<double>> found = quietest.solve(values);
        if (!found && !stencil.equilibria) {
            reject({"the populations of ", stencil.nodes, " nodes are too few for order ", order,
                    ": read the equilibria too"});
        }
        if (!found) {
            reject({"no interpolation on ", stencil.nodes, " nodes has order ", order,
                    " at sigma4 = ", p.sigma4, " and sigma7 = ", p.sigma7,
                    ", where the collision leaves nothing but the equilibria: take no_slip, or on single "
                    "links centred_interpolation"});
        }
        line_values<> weights{};
        for (std::size_t n = 0; n < places.size(); ++n) {
            weights[places[n]] = (*found)[n];
        }
        return weights;
    };
    const auto incoming = [](const line_flow& f) { return f.even(-0.5)[0] + f.odd(-0.5)[0]; };
    line_fit fit{.incoming = weights_for(incoming),
                 .even_slope = weights_for([](const line_flow& f) { return f.even_mean[1]; })};
    for (int n = 0; n < order; ++n) {
        fit.odd_powers[n] = weights_for([&](const line_flow& f) { return f.odd(p.sigma7)[n]; });
    }
    if (order == 3) {
        const line_flow bent{.even_mean = {0, 0, 1, 0}};
        fit.incoming_missed = incoming(bent) - weighed(fit.incoming, bent.readings(p));
        for (int n = 0; n < order; ++n) {
            fit.odd_powers_missed[n] = bent.odd(p.sigma7)[n] - weighed(fit.odd_powers[n], bent.readings(p));
        }
    }
    return fit;
}

}  // namespace detail
}  // namespace ricochet
