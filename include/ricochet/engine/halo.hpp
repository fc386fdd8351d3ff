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

/// Halo rows that are up to date between runs: enough for the rules and for one-sided differences.
constexpr int readable_halo(int lag) { return std::max(2, lag); }

/// The rows of the smallest share. Throws, on every rank alike, if they are too few.
inline int rows_a_rank(grid size, int ranks, int lag) {
    const int least = 2 * lag + 2;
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
    const int extra = std::max(depth * lag, readable_halo(lag));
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

/// A row travels with its populations and with what the walls remember of it.
template <precision T>
class halo_exchange final : public halo {
public:
    halo_exchange(flow_state<T>& flow, const boundaries<T>& walls, partition& ranks)
        : flow_(flow),
          ranks_(ranks),
          correction_(walls.correction()),
          row_size_(populations_a_row() + corrections_a_row()) {
        walls.for_each_memory([&](link_memory<T>& each) {
            if (!each.nodes().frame().is_horizontal()) {
                memories_.push_back(&each);
                row_size_ += each.numbers() * (sizeof(double) / sizeof(T));
            }
        });
        const domain& layout = flow.layout;
        const std::array<int, 2> rows{layout.owned.begin - layout.held.begin,
                                      layout.held.end - layout.owned.end};
        for (int k = 0; k < 2; ++k) {
            edges_[k].rank = rows[k] > 0 ? wrap(ranks.rank() + 2 * k - 1, ranks.size()) : -1;
            edges_[k].outgoing.resize(rows[k] * row_size_);
            edges_[k].incoming.resize(rows[k] * row_size_);
        }
    }

    void start(int rows, std::int64_t time) override {
        const std::array<int, 2> first{flow_.layout.owned.begin, flow_.layout.owned.end - rows};
        std::array<halo_message, 2> messages{};
        for (int k = 0; k < 2; ++k) {
            edge& each = edges_[k];
            if (each.rank >= 0) {
                for (int n = 0; n < rows; ++n) {
                    pack(first[k] + n, time, each.outgoing.data() + n * row_size_);
                }
                messages[k] = {each.rank,
                               std::as_bytes(std::span<const T>{each.outgoing.data(), rows * row_size_}),
                               std::as_writable_bytes(std::span<T>{each.incoming.data(), rows * row_size_})};
            }
        }
        ranks_.start_exchange(messages[0], messages[1]);
    }

    void finish(int rows, std::int64_t time) override {
        ranks_.finish_exchange();
        const std::array<int, 2> first{flow_.layout.owned.begin - rows, flow_.layout.owned.end};
        for (int k = 0; k < 2; ++k) {
            for (int n = 0; n < rows && edges_[k].rank >= 0; ++n) {
                unpack(first[k] + n, time, edges_[k].incoming.data() + n * row_size_);
            }
        }
    }

private:
    struct edge {
        int rank = -1;
        std::vector<T> outgoing;
        std::vector<T> incoming;
    };

    [[nodiscard]] std::size_t populations_a_row() const {
        return std::size_t{d2q9::size} * flow_.layout.size.nx;
    }

    [[nodiscard]] std::size_t corrections_a_row() const {
        return correction_ == nullptr
                   ? 0
                   : std::size_t{wall_correction<T>::numbers_a_node} * flow_.layout.size.nx;
    }

    void pack(int j, std::int64_t time, T* to) const {
        flow_.values.read(j, time, flow_.layout.size.nx, to);
        to += populations_a_row();
        if (correction_ != nullptr) {
            correction_->read_row(j, to);
            to += corrections_a_row();
        }
        for (link_memory<T>* const each : memories_) {
            const std::span<double> numbers = each->at(j, time);
            std::memcpy(to, numbers.data(), numbers.size_bytes());
            to += numbers.size_bytes() / sizeof(T);
        }
    }

    void unpack(int j, std::int64_t time, const T* from) {
        flow_.values.write(j, time, flow_.layout.size.nx, from);
        from += populations_a_row();
        if (correction_ != nullptr) {
            correction_->write_row(j, from);
            from += corrections_a_row();
        }
        for (link_memory<T>* const each : memories_) {
            const std::span<double> numbers = each->at(j, time);
            std::memcpy(numbers.data(), from, numbers.size_bytes());
            from += numbers.size_bytes() / sizeof(T);
        }
    }

    flow_state<T>& flow_;
    partition& ranks_;
    wall_correction<T>* correction_;
    std::vector<link_memory<T>*> memories_;
    std::size_t row_size_;
    std::array<edge, 2> edges_;  ///< below and above
};

template <precision T>
std::unique_ptr<halo> exchange_halo(flow_state<T>& flow, const boundaries<T>& walls, partition& ranks) {
    return std::make_unique<halo_exchange<T>>(flow, walls, ranks);
}

#ifdef RICOCHET_COMPILED
extern template std::unique_ptr<halo> exchange_halo(flow_state<float>&, const boundaries<float>&, partition&);
extern template std::unique_ptr<halo> exchange_halo(flow_state<double>&, const boundaries<double>&,
                                                    partition&);
#endif

}  // namespace ricochet::detail
