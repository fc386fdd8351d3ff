#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <ricochet/geometry/mask.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace ricochet {
namespace detail {

struct bounds {
    vec2 low{-infinity, -infinity};
    vec2 high{infinity, infinity};

    [[nodiscard]] bool is_bounded() const { return is_finite(low) && is_finite(high); }
    [[nodiscard]] vec2 centre() const { return 0.5 * (low + high); }
    [[nodiscard]] bounds joined(const bounds& other) const {
        return {{std::min(low.x, other.low.x), std::min(low.y, other.low.y)},
                {std::max(high.x, other.high.x), std::max(high.y, other.high.y)}};
    }
};

inline bounds require_corners(vec2 low, vec2 high) {
    require_finite("the lower corner", low);
    require_between("the upper corner's x", high.x, low.x, infinity);
    require_between("the upper corner's y", high.y, low.y, infinity);
    return {low, high};
}

/// The lowest image of `x` that is not below `low`. A period of 0 means no images.
inline double first_image(double x, double low, double period) {
    return period > 0 ? x + period * std::ceil((low - x) / period) : x;
}

/// The image of `x` that is closest to `target`.
inline vec2 nearest_image(vec2 x, vec2 target, vec2 period) {
    return {first_image(x.x, target.x - period.x / 2, period.x),
            first_image(x.y, target.y - period.y / 2, period.y)};
}

struct region {
    /// Whether a point is solid in a domain with these periods.
    std::function<bool(vec2 point, vec2 period)> contains;
    bounds extent{};
    grid mask_size{};        ///< of the mask that it was made from, if any
    bool staircase = false;  ///< a bare mask: every link is cut at its middle
};

/// A bounded solid, repeated in each periodic direction so that it may cross a seam.
inline region repeated(std::function<bool(vec2)> inside, bounds extent) {
    const auto contains = [inside = std::move(inside), extent](vec2 point, vec2 period) {
        const vec2 stride{period.x > 0 ? period.x : infinity, period.y > 0 ? period.y : infinity};
        vec2 image{};
        for (image.y = first_image(point.y, extent.low.y, period.y); image.y <= extent.high.y;
             image.y += stride.y) {
            for (image.x = first_image(point.x, extent.low.x, period.x); image.x <= extent.high.x;
                 image.x += stride.x) {
                if (image.x >= extent.low.x && image.y >= extent.low.y && inside(image)) {
                    return true;
                }
            }
        }
        return false;
    };
    return {contains, extent};
}

template <std::invocable<double, double> Distance>
bool within_distance(const Distance& distance, vec2 point) {
    const double value = distance(point.x, point.y);
    if (std::isnan(value)) {
        reject({"the signed distance is not a number at x = ", point.x, ", y = ", point.y});
    }
    return value <= 0;
}

}  // namespace detail

/// A solid region, its surface included, in lattice units. `a | b` is a union and `a - b` a difference.
class shape {
public:
    shape(mask solid) {
        const grid size = solid.size();
        const auto inside = [size, cells = std::make_shared<const mask>(std::move(solid))](vec2 p) {
            return p.x < size.nx && p.y < size.ny &&
                   cells->is_solid(static_cast<int>(p.x), static_cast<int>(p.y));
        };
        region_ = detail::repeated(inside, {{}, {1.0 * size.nx, 1.0 * size.ny}});
        region_.mask_size = size;
        region_.staircase = true;
    }

    explicit shape(detail::region region) : region_(std::move(region)) {}

    [[nodiscard]] bool contains(vec2 point) const { return region_.contains(point, {}); }

    friend shape operator|(const shape& a, const shape& b) {
        return a.combined(b, true, a.region_.extent.joined(b.region_.extent));
    }

    friend shape operator-(const shape& a, const shape& b) { return a.combined(b, false, a.region_.extent); }

    friend const detail::region& region_of(const shape& given) { return given.region_; }

private:
    [[nodiscard]] shape combined(const shape& other, bool add, detail::bounds extent) const {
        const grid mine = region_.mask_size;
        const grid theirs = other.region_.mask_size;
        if (mine != grid{} && theirs != grid{} && mine != theirs) {
            detail::reject({"cannot combine masks of ", mine.nx, " x ", mine.ny, " and ", theirs.nx, " x ",
                            theirs.ny, " nodes"});
        }
        // Shared, so that joining many shapes one by one does not copy all the earlier ones each time.
        const auto parts =
            std::make_shared<const std::pair<detail::region, detail::region>>(region_, other.region_);
        const auto contains = [parts, add](vec2 point, vec2 period) {
            const bool first = parts->first.contains(point, period);
            return add ? first || parts->second.contains(point, period)
                       : first && !parts->second.contains(point, period);
        };
        return shape{detail::region{contains, extent, mine != grid{} ? mine : theirs}};
    }

    detail::region region_;
};

inline shape circle(vec2 centre, double radius) {
    detail::require_finite("the circle's centre", centre);
    detail::require_positive("radius", radius);
    const auto inside = [=](vec2 p) { return dot(p - centre, p - centre) <= radius * radius; };
    return shape{detail::repeated(inside, {centre - vec2{radius, radius}, centre + vec2{radius, radius}})};
}

/// The rectangle between two corners.
inline shape box(vec2 low, vec2 high) {
    return shape{detail::repeated([](vec2) { return true; }, detail::require_corners(low, high))};
}

/// A polygon with its vertices in either order. Where edges cross, the even-odd rule decides.
inline shape polygon(std::vector<vec2> vertices) {
    detail::require_count("the number of vertices", std::ssize(vertices), 3);
    detail::bounds extent{vertices[0], vertices[0]};
    for (const vec2 vertex : vertices) {
        extent = extent.joined({detail::require_finite("a vertex", vertex), vertex});
    }
    const auto inside = [vertices = std::move(vertices)](vec2 p) {
        bool odd = false;
        vec2 a = vertices.back() - p;
        for (const vec2 vertex : vertices) {
            const vec2 b = vertex - p;
            const double cross = a.x * b.y - a.y * b.x;
            if (cross == 0 && dot(a, b) <= 0) {
                return true;  // on the edge
            }
            odd ^= (a.y > 0) != (b.y > 0) && (cross > 0) == (b.y > a.y);
            a = b;
        }
        return odd;
    };
    return shape{detail::repeated(inside, extent)};
}

/// Where `distance(x, y)` is negative or zero. Only its sign matters. It is not repeated across
/// periodic sides: give it corners for that.
template <std::invocable<double, double> Distance>
shape signed_distance(Distance distance) {
    return shape{detail::region{[f = std::move(distance)](vec2 point, vec2 period) {
        return detail::within_distance(
            f, {detail::first_image(point.x, 0, period.x), detail::first_image(point.y, 0, period.y)});
    }}};
}

/// The same for a solid that lies between two corners and may cross a periodic seam.
template <std::invocable<double, double> Distance>
shape signed_distance(Distance distance, vec2 low, vec2 high) {
    const auto inside = [f = std::move(distance)](vec2 point) { return detail::within_distance(f, point); };
    return shape{detail::repeated(inside, detail::require_corners(low, high))};
}

}  // namespace ricochet
