#pragma once

#include <cstddef>
#include <cstdint>
#include <ricochet/core/datum.hpp>
#include <ricochet/geometry/solid_map.hpp>
#include <ricochet/platform/memory.hpp>
#include <utility>

namespace ricochet::detail {

/// The body force at the nodes. A steady field is evaluated once and kept, at two values a node.
template <precision T>
class forcing {
public:
    forcing(datum<vec2> force, const domain& layout, const solid_map& solids, int width)
        : force_(std::move(force)), layout_(layout), solids_(solids), width_(width) {
        if (force_.is_constant()) {
            uniform_ = convert<T>(finite_value(force_, {"the body force"}, {}, 0));
        }
    }

    /// Evaluates a steady field, once the solids are drawn.
    void keep_field() {
        if (!is_uniform() && is_steady()) {
            field_ = buffer<T>("the body force", 2.0 * width_ * layout_.held.size());
            for (int j = layout_.held.begin; j < layout_.held.end; ++j) {
                evaluate({0, width_}, j, 0, kept(j), kept(j) + width_);
            }
        }
    }

    [[nodiscard]] bool is_uniform() const { return force_.is_constant(); }
    [[nodiscard]] bool is_steady() const { return force_.is_steady(); }
    [[nodiscard]] basic_vec2<T> uniform() const { return uniform_; }

    /// Row j of a steady field: `width` values of Fx, then as many of Fy.
    [[nodiscard]] T* kept(int j) const {
        return field_.data() + std::ptrdiff_t{2} * width_ * (j - layout_.held.begin);
    }

    [[nodiscard]] basic_vec2<T> at(offset node, std::int64_t time) const {
        if (is_uniform()) {
            return uniform_;
        }
        return is_steady() ? basic_vec2<T>{kept(node.y)[node.x], kept(node.y)[width_ + node.x]}
                           : call(node, time);
    }

    void evaluate(range columns, int j, std::int64_t time, T* fx, T* fy) const {
        for (int i = columns.begin; i < columns.end; ++i) {
            const basic_vec2<T> value = call({i, j}, time);
            fx[i - columns.begin] = value.x;
            fy[i - columns.begin] = value.y;
        }
    }

private:
    /// The user's callable only ever sees fluid nodes.
    [[nodiscard]] basic_vec2<T> call(offset node, std::int64_t time) const {
        if (node.x >= layout_.size.nx || solids_.is_solid(node)) {
            return {};
        }
        return convert<T>(
            finite_value(force_, {"the body force"}, layout_.position(node), static_cast<double>(time)));
    }

    datum<vec2> force_;
    const domain& layout_;
    const solid_map& solids_;
    int width_;
    basic_vec2<T> uniform_{};
    buffer<T> field_;
};

}  // namespace ricochet::detail
