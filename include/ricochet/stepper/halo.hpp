#pragma once

// Sharing the rows of a grid between ranks, and keeping copies of the neighbours' nearest ones.

#include <algorithm>
#include <array>
#include <cstdint>
#include <ricochet/stepper/partition.hpp>
#include <ricochet/stepper/storage.hpp>
#include <ricochet/stepper/threads.hpp>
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
inline void assign_rows(domain& where, const partition& ranks, int depth, int lag) {
    const range whole{0, where.size.ny};
    where.owned = where.held = where.linked = share_of(whole, ranks.rank(), ranks.size());
    where.wraps = where.periodic_y && ranks.size() == 1;
    const int halo = std::max(depth * lag, readable_halo);
    if (ranks.size() > 1 && (where.periodic_y || where.owned.begin > 0)) {
        where.held.begin -= halo;
        where.linked.begin -= halo - lag;
    }
    if (ranks.size() > 1 && (where.periodic_y || where.owned.end < whole.end)) {
        where.held.end += halo;
        where.linked.end += halo - lag;
    }
}

template <precision T>
class halo_exchange {
public:
    halo_exchange(const domain& where, storage<T>& values, partition& ranks)
        : where_(where), values_(values), ranks_(ranks) {
        const std::array<int, 2> rows{where.owned.begin - where.held.begin, where.held.end - where.owned.end};
        for (int k = 0; k < 2; ++k) {
            edges_[k].rank = rows[k] > 0 ? wrap(ranks.rank() + 2 * k - 1, ranks.size()) : -1;
            edges_[k].outgoing.resize(rows[k] * row_size());
            edges_[k].incoming.resize(rows[k] * row_size());
        }
    }

    /// Sends copies of the outermost `rows` rows, so the originals may change at once.
    [[gnu::noinline]] void start(int rows, std::int64_t time) {
        const std::array<int, 2> first{where_.owned.begin, where_.owned.end - rows};
        std::array<halo_message, 2> messages{};
        for (int k = 0; k < 2; ++k) {
            edge& each = edges_[k];
            if (each.rank >= 0) {
                for (int n = 0; n < rows; ++n) {
                    values_.read(first[k] + n, time, where_.size.nx, each.outgoing.data() + n * row_size());
                }
                messages[k] = {each.rank,
                               std::as_bytes(std::span<const T>{each.outgoing.data(), rows * row_size()}),
                               std::as_writable_bytes(std::span<T>{each.incoming.data(), rows * row_size()})};
            }
        }
        ranks_.start_exchange(messages[0], messages[1]);
    }

    [[gnu::noinline]] void finish(int rows, std::int64_t time) {
        ranks_.finish_exchange();
        const std::array<int, 2> first{where_.owned.begin - rows, where_.owned.end};
        for (int k = 0; k < 2; ++k) {
            for (int n = 0; n < rows && edges_[k].rank >= 0; ++n) {
                values_.write(first[k] + n, time, where_.size.nx, edges_[k].incoming.data() + n * row_size());
            }
        }
    }

private:
    struct edge {
        int rank = -1;
        std::vector<T> outgoing;
        std::vector<T> incoming;
    };

    [[nodiscard]] std::size_t row_size() const {
        return static_cast<std::size_t>(where_.size.nx) * d2q9::size;
    }

    const domain& where_;
    storage<T>& values_;
    partition& ranks_;
    std::array<edge, 2> edges_;  ///< below and above
};

}  // namespace ricochet::detail
