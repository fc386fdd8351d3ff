#pragma once

// Raises the pressure on the links of a quiet side, after its rule has run.

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <ricochet/links/quiet_side.hpp>
#include <ricochet/links/side_links.hpp>
#include <vector>

namespace ricochet::detail {

/// A quiet side as the rest of the engine sees it.
template <precision T>
class quiet_set {
public:
    virtual ~quiet_set() = default;

    [[nodiscard]] virtual const side_links<T>& links() const = 0;
    [[nodiscard]] virtual quiet_side& memory() = 0;
    virtual void restart() = 0;
    virtual void apply(const storage_window<T>& next, tile part, std::int64_t time) = 0;
    virtual void apply(const array_window<T>& next, tile part, std::int64_t time) = 0;

    /// Reports the side's links as `side_links::measure` does, with what `apply` will add.
    virtual void measure(std::int64_t time, exchange_visitor report) const = 0;
};

template <precision T>
class quiet_links final : public quiet_set<T> {
public:
    quiet_links(const setting<T>& flow, const side_links<T>& links)
        : links_(links), memory_(flow.fluid, flow.layout.size, links.nodes().held()) {
        const side_nodes<T>& nodes = links.nodes();
        const range span = nodes.linked();
        for (int k = 0; k < 3; ++k) {
            gains_[k] = 2 * flow.fluid.weights[entering[k]] / flow.fluid.parameters.sound_speed_squared();
        }
        for (int s = span.begin; s < span.end; ++s) {
            if (nodes.is_own(s) && nodes.wetted().touches(s)) {
                const auto beside = [&](int way) {
                    return nodes.wetted().goes_on(s, way) && nodes.is_own(s + way) ? nodes.stored(s + way)
                                                                                   : s;
                };
                nodes_.push_back(
                    {s, {beside(-1), beside(1)}, {links.owner(s, 0), links.owner(s, 1), links.owner(s, 2)}});
            }
        }
    }

    [[nodiscard]] const side_links<T>& links() const override { return links_; }
    [[nodiscard]] quiet_side& memory() override { return memory_; }

    void restart() override { memory_.forget(); }

    void apply(const storage_window<T>& next, tile part, std::int64_t time) override {
        raise_in(next, part, time);
    }
    void apply(const array_window<T>& next, tile part, std::int64_t time) override {
        raise_in(next, part, time);
    }

    void measure(std::int64_t time, exchange_visitor report) const override {
        std::vector<link_exchange> all;
        links_.measure(time, [&](const link_exchange& each) { all.push_back(each); });
        for (auto first = all.begin(); first != all.end();) {
            const quiet_node& node = *first_from(dot(links_.frame().tangent(), first->node));
            std::array<link_exchange*, 3> exchanges{};
            std::array<double, 3> leaving{};
            for (int k = 0; k < 3; ++k) {
                if (node.owners[k] != link_owner::neighbour) {
                    exchanges[k] = &*first++;
                    leaving[k] = exchanges[k]->outgoing - exchanges[k]->incoming;
                }
            }
            const quiet_memory next = next_memory(node, leaving, time);
            for (int k = 0; k < 3; ++k) {
                if (exchanges[k] != nullptr) {
                    exchanges[k]->incoming += raise(node, k, next);
                    report(*exchanges[k]);
                }
            }
        }
    }

private:
    struct quiet_node {
        int s;
        std::array<int, 2> beside;
        std::array<link_owner, 3> owners;
    };

    template <population_window<T> Window>
    void raise_in(const Window& window, tile part, std::int64_t time) {
        const side_frame& frame = links_.frame();
        const range span = links_.nodes().within(part);
        for (auto each = first_from(span.begin); each != nodes_.end() && each->s < span.end; ++each) {
            const offset node = frame.node(each->s, 0);
            std::array<T, 3> incoming{};
            std::array<double, 3> leaving{};
            for (int k = 0; k < 3; ++k) {
                incoming[k] = window.get(node, frame.direction(entering[k]));
                leaving[k] = double{links_.nodes().outgoing(each->s, k, time)} - incoming[k];
            }
            const quiet_memory& next = memory_.at(each->s, time + 1) = next_memory(*each, leaving, time);
            for (int k = 0; k < 3; ++k) {
                window.set(node, frame.direction(entering[k]),
                           incoming[k] + static_cast<T>(raise(*each, k, next)));
            }
        }
    }

    [[nodiscard]] auto first_from(int s) const {
        return std::partition_point(nodes_.begin(), nodes_.end(),
                                    [&](const quiet_node& each) { return each.s < s; });
    }

    /// The flux is judged by the links that the side has to itself.
    [[nodiscard]] quiet_memory next_memory(const quiet_node& node, const std::array<double, 3>& leaving,
                                           std::int64_t time) const {
        double flux = 0;
        double gain = 0;
        for (int k = 0; k < 3; ++k) {
            if (node.owners[k] == link_owner::side || node.owners[k] == link_owner::this_side) {
                flux += leaving[k];
                gain += gains_[k];
            }
        }
        return memory_.next(node.s, node.beside, flux / gain, time);
    }

    [[nodiscard]] double raise(const quiet_node& node, int k, const quiet_memory& next) const {
        if (node.owners[k] == link_owner::neighbour) {
            return 0;
        }
        return (node.owners[k] == link_owner::both ? 0.5 : 1) * gains_[k] * next.excess;
    }

    const side_links<T>& links_;
    quiet_side memory_;
    std::array<double, 3> gains_{};  ///< what a unit of pressure adds to each entering link
    std::vector<quiet_node> nodes_;
};

template <precision T>
std::unique_ptr<quiet_set<T>> link_quiet_side(const setting<T>& flow, const side_links<T>& links) {
    return std::make_unique<quiet_links<T>>(flow, links);
}

#ifdef RICOCHET_COMPILED
extern template std::unique_ptr<quiet_set<float>> link_quiet_side(const setting<float>&,
                                                                  const side_links<float>&);
extern template std::unique_ptr<quiet_set<double>> link_quiet_side(const setting<double>&,
                                                                   const side_links<double>&);
#endif

}  // namespace ricochet::detail
