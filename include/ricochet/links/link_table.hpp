#pragma once

// The records of all links, and the one loop that runs them.
//
// Rules never read the grid, but copies of the relaxed nodes. There are copies for even and for odd times,
// so that neighbouring tiles can be a step apart.

#include <array>
#include <cstdint>
#include <limits>
#include <ricochet/geometry/row_index.hpp>
#include <ricochet/links/link_record.hpp>
#include <ricochet/storage/flow_state.hpp>
#include <ricochet/storage/population_window.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

/// Adds to a list of the table, and returns the place.
template <std::copyable Item>
RICOCHET_NOINLINE int append(std::vector<Item>& list, const Item& item) {
    require_count("the number of links or nodes next to boundaries", std::ssize(list), 0,
                  std::numeric_limits<int>::max() - 1);
    list.push_back(item);
    return static_cast<int>(list.size()) - 1;
}

template <precision T>
class link_table {
public:
    /// A node whose copy is in the frame of a side, or for null is not turned.
    struct copied_node {
        offset node;
        const side_frame* turn = nullptr;
    };

    explicit link_table(const flow_domain<T>& flow) : flow_(flow) {}

    /// Set-up fills these. Sides come first, each stretch by s, and then obstacles, by row and column.
    std::vector<link_record<T>> records;
    std::vector<copied_node> nodes;
    std::vector<node_read> reads;
    std::vector<node_recipe> recipes;
    std::vector<basic_vec2<T>> data{1};  ///< the first serves all that are at rest

    void add_read(offset from_node, const node_recipe& recipe) {
        append(reads, {link_inputs<T>::place_of(from_node), recipe.near,
                       recipe.is_real() ? -1 : append(recipes, recipe)});
    }

    /// Has the loop run a record in each step. The others are left to a strip or to their weights.
    RICOCHET_NOINLINE void run_in_steps(int number) {
        stepped_.add(records[number].node, number);
        if (records[number].in_strip == nullptr) {
            copy_in_steps(records[number]);
        }
    }

    /// Has each step copy the nodes of a link.
    RICOCHET_NOINLINE void copy_in_steps(const link_record<T>& link) {
        is_stepped_.resize(nodes.size());
        is_stepped_[link.copy] = 1;
        for (int n = link.reads.begin; n < link.reads.end; ++n) {
            is_stepped_[link.copy + reads[n].copy] = 1;
            is_stepped_[link.copy + (reads[n].recipe < 0 ? 0 : recipes[reads[n].recipe].far)] = 1;
        }
    }

    /// With `copies_all`, a step copies also the nodes that only a measurement reads.
    RICOCHET_COLD void finish(bool copies_all) {
        is_stepped_.resize(nodes.size());
        for (int n = 0; n < std::ssize(nodes); ++n) {
            if ((copies_all || is_stepped_[n] != 0) && flow_.layout.has(nodes[n].node)) {
                captured_.add(flow_.layout.stored(nodes[n].node), n);
            }
        }
        captured_.finish(flow_.layout.held);
        stepped_.finish(flow_.layout.held);
        copies_.resize(2 * nodes.size());
    }

    [[nodiscard]] const flow_domain<T>& flow() const { return flow_; }
    [[nodiscard]] std::span<const link_record<T>> records_in(range part) const {
        return {records.data() + part.begin, static_cast<std::size_t>(part.size())};
    }

    [[nodiscard]] const populations<T>* copies(std::int64_t time) const {
        return copies_.data() + (time & 1) * nodes.size();
    }

    /// Takes the relaxed populations of one of `nodes`.
    RICOCHET_ALWAYS_INLINE void set_copy(int number, std::int64_t time, const populations<T>& f) {
        const side_frame* const turn = nodes[number].turn;
        copies_[(time & 1) * nodes.size() + number] = turn == nullptr ? f : turn->turned(f);
    }

    /// Copies what the loop will read from a tile that has just been relaxed.
    RICOCHET_NOINLINE RICOCHET_FLATTEN void capture(const population_window<T>& relaxed, tile part,
                                                    std::int64_t time) {
        captured_.for_rows_of(part, [&](int, range places) {
            for (int n = places.begin; n < places.end; ++n) {
                const offset node = captured_[n].node;
                set_copy(captured_[n].number, time,
                         relaxed.is_even(node) ? relaxed.even_node(node) : relaxed.node(node));
            }
        });
    }

    /// Writes the populations that enter a tile at time + 1.
    void apply(const population_window<T>& next, tile part, std::int64_t time) const;

    [[nodiscard]] basic_vec2<T> datum_of(const link_record<T>& link, double time) const {
        return link.owner->has_steady_data ? data[link.datum] : link.owner->datum(link, link.turned, time);
    }

    [[nodiscard]] basic_vec2<T> force_on(const link_record<T>& link, std::int64_t time) const {
        const basic_vec2<T> force = flow_.force.at(link.node, time);
        return link.owner->turn.which() == side::bottom ? force : link.owner->turn.to_frame(force);
    }

private:
    const flow_domain<T>& flow_;
    std::vector<std::uint8_t> is_stepped_;  ///< of each node, during set-up
    row_index captured_;
    row_index stepped_;
    std::vector<populations<T>> copies_;
};

/// Gathers the inputs of one link after another, in the step from `time`. The copies must hold that time.
template <precision T>
class link_reader {
public:
    // NOLINTNEXTLINE(*-member-init)
    link_reader(const link_table<T>& table, std::int64_t time)
        : table_(table), copies_(table.copies(time)), time_(time) {}
    link_reader(const link_reader&) = delete;
    link_reader& operator=(const link_reader&) = delete;

    RICOCHET_ALWAYS_INLINE const link_inputs<T>& inputs_of(const link_record<T>& link) {
        const node_read* const reads = table_.reads.data();
        for (int n = last_reads_.begin; n < last_reads_.end; ++n) {
            inputs_.set_node(reads[n].place, nullptr);
        }
        link_ = &link;
        last_reads_ = link.reads;
        inputs_.missing = {};
        inputs_.geometry = {link.turned,
                            link.fraction,
                            table_.force_on(link, time_),
                            table_.flow().force.is_uniform(),
                            link.depth,
                            link.beside,
                            link.place};
        inputs_.steady_datum = link.owner->has_steady_data ? &table_.data[link.datum] : nullptr;
        const bool has_all_three = link.owner->has_steady_data && link.owner->rule.carries_mass;
        inputs_.steady_data_of_node =
            has_all_three ? inputs_.steady_datum - entering_number(link.turned) : nullptr;

        const populations<T>* const own = copies_ + link.copy;
        inputs_.set_node(offset{}, own);
        for (int n = link.reads.begin; n < link.reads.end; ++n) {
            const node_read read = reads[n];
            const populations<T>* f = own + read.copy;
            if (read.recipe >= 0) {
                const node_recipe& recipe = table_.recipes[read.recipe];
                recipe.make(f->data(), own[recipe.far].data(), made_up_[read.place].data(), 1,
                            table_.flow().fluid, inputs_.geometry.force.x);
                f = &made_up_[read.place];
            }
            inputs_.set_node(read.place, f);
        }
        return inputs_;
    }

    /// What the link's rule gives. If it asks for a node that the link lacks, the link falls back.
    [[nodiscard]] RICOCHET_NOINLINE T incoming(const link_record<T>& link) {
        const erased_rule<T>& rule = link.owner->rule;
        inputs_of(link);
        if (!link.falls_back) {
            const T value = rule.incoming(inputs_);
            if (inputs_.missing == offset{}) [[likely]] {
                return value;
            }
            link.owner->require_in_reach(link, inputs_.missing);
            link.fallback = fallback_rule::classical;
        }
        return rule.ask(rule_member::fallback, inputs_);
    }

    /// The `link_data` of the present link.
    basic_vec2<T> operator()(int turned, double tau) const {
        return link_->owner->datum(*link_, turned == 0 ? link_->turned : turned,
                                   static_cast<double>(time_) + tau);
    }

private:
    const link_table<T>& table_;
    const populations<T>* copies_;
    std::int64_t time_;
    const link_record<T>* link_ = nullptr;
    range last_reads_{};
    link_inputs<T> inputs_{link_data<T>{*this}};
    std::array<populations<T>, link_inputs<T>::places> made_up_;
};

template <precision T>
void link_table<T>::apply(const population_window<T>& next, tile part, std::int64_t time) const {
    if (!stepped_.has_any_in(part.rows)) {
        return;
    }
    link_reader<T> reader{*this, time};
    stepped_.for_rows_of(part, [&](int, range places) {
        for (int n = places.begin; n < places.end; ++n) {
            const link_record<T>& link = records[stepped_[n].number];
            const T value =
                (link.in_strip != nullptr ? *link.in_strip : reader.incoming(link)) + link.push_at(time);
            const bool is_second = link.share == link_share::second_half;
            next.set(link.node, link.direction,
                     is_second ? (next.get(link.node, link.direction) + value) / 2 : value);
        }
    });
}

}  // namespace ricochet::detail
