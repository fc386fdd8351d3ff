// expect: a boundary policy must be copyable and have
#include <ricochet/stepper/parts.hpp>

struct misspelt_wall {
    auto incomming(const ricochet::link_view auto& link) const { return link.outgoing(); }
};

const auto sides = ricochet::bottom_top(misspelt_wall{}, ricochet::classical_bounce_back{});
