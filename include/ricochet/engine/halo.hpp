#pragma once

// Sharing the rows of a grid between ranks, and keeping copies of the neighbours' nearest ones.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <ricochet/links/boundaries.hpp>
#include <ricochet/platform/partition.hpp>
#include <ricochet/platform/threads.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

/// Halo rows that are up to date between runs: enough for any rule and for one-sided differences.
inline constexpr int readable_halo = 2;

/// The rows of the smallest share. Throws, on every rank alike, if they are too few.
inline int rows_a_rank(grid size, int ranks, int lag) {
    const int least = std::max(2 * lag, readable_halo) + 2;
    if (ranks > 1 && size.ny / ranks < least) {
        reject({ranks, " ranks are more than a grid of ", size.ny, " rows can use: each needs ", least,
                " rows, so use at most ", std::max(1, size.ny / least)});
    }
    return size.ny / ranks;
}

/// Gives a rank its rows, with a halo for passes of `depth` steps.
inline void assign_rows(domain& layout, const partition& ranks, int depth, int lag) {
    const range whole{0, layout.size.ny};
    layout.owned = layout.held = layout.linked = share_of(whole, ranks.rank(), ranks.size());
    layout.wraps = layout.periodic_y && ranks.size() == 1;
    const int extra = std::max(depth * lag, readable_halo);
    if (ranks.size() > 1 && (layout.periodic_y || layout.owned.begin > 0)) {
        layout.held.begin -= extra;
        layout.linked.begin -= extra - lag;
    }
    if (ranks.size() > 1 && (layout.periodic_y || layout.owned.end < whole.end)) {
        layout.held.end += extra;
        layout.linked.end += extra - lag;
    }
}

/// The copies of other ranks' rows; as it stands, of none.
class halo {
public:
    virtual ~halo() = default;

    /// Sends copies of the outermost `rows` rows, so the originals may change at once.
    virtual void start(int /*rows*/, std::int64_t /*time*/) {}
    virtual void finish(int /*rows*/, std::int64_t /*time*/) {}
};

/// A row travels with its populations and with what quiet sides on the left and right remember of it.
template <precision T>
class halo_exchange final : public halo {
public:
    halo_exchange(scene<T>& flow, const boundaries<T>& walls, partition& ranks)
        : scene_(flow), ranks_(ranks) {
        for (const auto& each : walls.quiet_sides()) {
            if (!each->links().frame().is_horizontal()) {
                quiet_sides_.push_back(&each->memory());
            }
        }
        const domain& layout = flow.layout;
        const std::array<int, 2> rows{layout.owned.begin - layout.held.begin,
                                      layout.held.end - layout.owned.end};
        for (int k = 0; k < 2; ++k) {
            edges_[k].rank = rows[k] > 0 ? wrap(ranks.rank() + 2 * k - 1, ranks.size()) : -1;
            edges_[k].outgoing.resize(rows[k] * row_size());
            edges_[k].incoming.resize(rows[k] * row_size());
        }
    }

    void start(int rows, std::int64_t time) override {
        const std::array<int, 2> first{scene_.layout.owned.begin, scene_.layout.owned.end - rows};
        std::array<halo_message, 2> messages{};
        for (int k = 0; k < 2; ++k) {
            edge& each = edges_[k];
            if (each.rank >= 0) {
                for (int n = 0; n < rows; ++n) {
                    pack(first[k] + n, time, each.outgoing.data() + n * row_size());
                }
                messages[k] = {each.rank,
                               std::as_bytes(std::span<const T>{each.outgoing.data(), rows * row_size()}),
                               std::as_writable_bytes(std::span<T>{each.incoming.data(), rows * row_size()})};
            }
        }
        ranks_.start_exchange(messages[0], messages[1]);
    }

    void finish(int rows, std::int64_t time) override {
        ranks_.finish_exchange();
        const std::array<int, 2> first{scene_.layout.owned.begin - rows, scene_.layout.owned.end};
        for (int k = 0; k < 2; ++k) {
            for (int n = 0; n < rows && edges_[k].rank >= 0; ++n) {
                unpack(first[k] + n, time, edges_[k].incoming.data() + n * row_size());
            }
        }
    }

private:
    struct edge {
        int rank = -1;
        std::vector<T> outgoing;
        std::vector<T> incoming;
    };

    /// Where the k-th side's memory starts in a row.
    [[nodiscard]] std::size_t memory_at(std::size_t k) const {
        return static_cast<std::size_t>(scene_.layout.size.nx) * d2q9::size +
               k * (sizeof(quiet_memory) / sizeof(T));
    }
    [[nodiscard]] std::size_t row_size() const { return memory_at(quiet_sides_.size()); }

    void pack(int j, std::int64_t time, T* to) const {
        scene_.values.read(j, time, scene_.layout.size.nx, to);
        for (std::size_t k = 0; k < quiet_sides_.size(); ++k) {
            std::memcpy(to + memory_at(k), &quiet_sides_[k]->at(j, time), sizeof(quiet_memory));
        }
    }

    void unpack(int j, std::int64_t time, const T* from) {
        scene_.values.write(j, time, scene_.layout.size.nx, from);
        for (std::size_t k = 0; k < quiet_sides_.size(); ++k) {
            std::memcpy(static_cast<void*>(&quiet_sides_[k]->at(j, time)), from + memory_at(k),
                        sizeof(quiet_memory));
        }
    }

    scene<T>& scene_;
    partition& ranks_;
    std::vector<quiet_side*> quiet_sides_;
    std::array<edge, 2> edges_;  ///< below and above
};

template <precision T>
std::unique_ptr<halo> exchange_halo(scene<T>& flow, const boundaries<T>& walls, partition& ranks) {
    return std::make_unique<halo_exchange<T>>(flow, walls, ranks);
}

#ifdef RICOCHET_COMPILED
extern template std::unique_ptr<halo> exchange_halo(scene<float>&, const boundaries<float>&, partition&);
extern template std::unique_ptr<halo> exchange_halo(scene<double>&, const boundaries<double>&, partition&);
#endif

}  // namespace ricochet::detail
