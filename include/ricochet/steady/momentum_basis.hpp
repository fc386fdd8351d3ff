#pragma once

// An orthonormal basis of fields of momentum. All ranks make each call together.

#include <cmath>
#include <ricochet/steady/row_sums.hpp>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// Of the owned rows. A row is padded to whole vectors.
class node_momenta {
public:
    explicit node_momenta(const domain& layout)
        : first_row_(layout.owned.begin),
          length_((2 * std::ptrdiff_t{layout.size.nx} / line<float> + 1) * line<float>),
          values_(length_ * layout.owned.size()) {}

    [[nodiscard]] vec2 at(offset node) const {
        return {values_[place_of(node)], values_[place_of(node) + 1]};
    }
    void set(offset node, vec2 momentum) {
        values_[place_of(node)] = static_cast<float>(momentum.x);
        values_[place_of(node) + 1] = static_cast<float>(momentum.y);
    }

    [[nodiscard]] double product_in_row(int j, const node_momenta& other) const {
        return product_of(&values_[place_of({0, j})], &other.values_[place_of({0, j})], length_);
    }

    RICOCHET_NOINLINE void add(double factor, const node_momenta& other) {
        const auto weight = static_cast<float>(factor);
        for (std::size_t n = 0; n < values_.size(); n += lanes<float>) {
            store_at(&values_[n], load(&values_[n]) + weight * load(&other.values_[n]));
        }
    }

private:
    [[nodiscard]] std::ptrdiff_t place_of(offset node) const {
        return (node.y - first_row_) * length_ + std::ptrdiff_t{2} * node.x;
    }

    int first_row_;
    std::ptrdiff_t length_;
    std::vector<float> values_;
};

class momentum_basis {
public:
    momentum_basis(const domain& layout, partition& ranks, int threads)
        : layout_(layout), ranks_(ranks), threads_(threads) {}

    [[nodiscard]] const node_momenta& last() const { return fields_.back(); }

    /// Adds what is new in a field, and returns the field in the basis. Gram and Schmidt's method needs two
    /// rounds.
    std::vector<double> add(node_momenta next) {
        std::vector<double> parts(fields_.size());
        for (int round = 0; round < 2 && !parts.empty(); ++round) {
            const std::vector<double> found =
                sum_over_rows(layout_, ranks_, threads_, parts.size(), [&](int j, double* sums) {
                    for (std::size_t k = 0; k < parts.size(); ++k) {
                        sums[k] = fields_[k].product_in_row(j, next);
                    }
                });
            for (std::size_t k = 0; k < parts.size(); ++k) {
                parts[k] += found[k];
                next.add(-found[k], fields_[k]);
            }
        }
        parts.push_back(std::sqrt(sum_over_rows(layout_, ranks_, threads_, 1, [&](int j, double* sum) {
            *sum = next.product_in_row(j, next);
        })[0]));
        fields_.emplace_back(layout_).add(parts.back() > 0 ? 1 / parts.back() : 0, next);
        return parts;
    }

    /// With `part(k)` of each of the first `count` fields.
    [[nodiscard]] node_momenta combined(std::size_t count,
                                        basic_function_ref<double, std::size_t> part) const {
        node_momenta sum{layout_};
        for (std::size_t k = 0; k < count; ++k) {
            sum.add(part(k), fields_[k]);
        }
        return sum;
    }

private:
    const domain& layout_;
    partition& ranks_;
    int threads_;
    std::vector<node_momenta> fields_;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
