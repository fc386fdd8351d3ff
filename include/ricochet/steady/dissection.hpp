#pragma once

// Solves z = step(z) + r for the model of a step, by nested dissection: the grid is halved again and again,
// and the patches are joined from single nodes upwards. Patches that are alike are built and kept once, so
// open fluid costs next to nothing.

#include <atomic>
#include <bit>
#include <deque>
#include <mutex>
#include <ricochet/steady/patch.hpp>
#include <unordered_map>
#include <variant>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

struct node_kind {
    node_links links;
    node_flow flow;
};

class dissection {
public:
    /// Patches are blurred at 4 nodes a side, and at each double of that up to `blur`. A periodic axis needs
    /// two nodes. It gives up building, and cannot solve, once its `bytes` are above `room`.
    RICOCHET_COLD dissection(const domain& layout, const step_model& model, int blur,
                             const std::function<node_kind(offset)>& kind_at, int threads,
                             double room = unbounded)
        : layout_(layout), model_(model), blur_(blur), threads_(threads), room_(room) {
        root_ = plan({}, layout.size, kind_at, blur);
        known_ = {};
        bytes_ = sizeof(piece) * pieces_.size();
        list_branches({root_, {}, 0});
        for_rows({0, static_cast<int>(branches_.size())}, threads,
                 [&](int k) { build(*branches_[k].shape, 1); });
        build(*root_, threads);
        branches_.clear();
        list_branches({root_, {}, 0});
        kept_.resize(root_->kept);
    }

    [[nodiscard]] double bytes() const { return static_cast<double>(bytes_ + sizeof(float) * kept_.size()); }

    /// Replaces r by z, at nine values a node, by rows. It leaves solid nodes alone.
    void solve(float* field) {
        std::vector<std::vector<float>> at_branches(branches_.size());
        const auto on_branches = [&](bool emitting) {
            in_parallel(threads_, [&](int thread) {
                [[maybe_unused]] const subnormals_as_zero mode;
                std::vector<float> scratch(root_->scratch);
                const range own = share_of({0, static_cast<int>(branches_.size())}, thread, threads_);
                for (int k = own.begin; k < own.end; ++k) {
                    at_branches[k].resize(branches_[k].shape->room());
                    if (emitting) {
                        emit(branches_[k], {field, nullptr}, at_branches[k].data(), scratch.data());
                    } else {
                        receive(branches_[k], {field, nullptr}, at_branches[k].data(), scratch.data());
                    }
                }
            });
        };
        on_branches(true);
        {
            [[maybe_unused]] const subnormals_as_zero mode;
            std::vector<float> scratch(root_->scratch);
            std::vector<float> outside(root_->room());
            std::vector<float>* next = at_branches.data();
            emit({root_, {}, 0}, {field, &next}, outside.data(), scratch.data());
            std::fill(outside.begin(), outside.end(), 0);
            next = at_branches.data();
            receive({root_, {}, 0}, {field, &next}, outside.data(), scratch.data());
        }
        on_branches(false);
    }

private:
    struct no_patch {
        [[nodiscard]] static double bytes() { return 0; }
    };

    /// A shape of patch, wherever it occurs.
    struct piece {
        std::array<piece*, 2> halves{};  ///< both null for a node, and the second for a blurred patch
        offset shift;                    ///< of the second half
        grid size;
        bool has_fluid = false;
        int ports = 0;
        std::ptrdiff_t kept = 0;  ///< values that a solve keeps for it and all within it
        std::ptrdiff_t scratch = 0;
        std::variant<no_patch, node_patch, blurred_patch, joined_patch> patch;

        std::uint32_t number = 0;
        node_kind kind;
        std::mutex building;
        bool is_built = false;
        std::atomic<int> waiting_users = 0;
        patch_response response;

        [[nodiscard]] int room() const { return ports + d2q9::size + stored_matrix::overrun; }
    };

    struct placed {
        piece* shape;
        offset first_node;
        std::ptrdiff_t first_kept;

        [[nodiscard]] placed half(int k) const {
            return {shape->halves[k], first_node + k * shape->shift, first_kept + k * shape->halves[0]->kept};
        }
    };

    /// With `next_branch`, a walk stops at the branches, and trades the values of their ports with it.
    struct walk {
        float* field;
        std::vector<float>** next_branch;
    };

    [[nodiscard]] int first_half_of(int length) const {
        if (length <= 2 * blur_) {
            return static_cast<int>(std::bit_floor(static_cast<unsigned>(length - 1)));
        }
        // Round lengths recur, and the blurred patches must lie on one grid.
        const int unit = std::max(blur_, static_cast<int>(std::bit_floor(static_cast<unsigned>(length))) / 4);
        return (length + unit) / (2 * unit) * unit;
    }

    piece* plan(offset first, grid size, const std::function<node_kind(offset)>& kind_at, int next_blur) {
        if (const int longest = std::max(size.nx, size.ny); longest <= next_blur && next_blur >= 4) {
            const int finer = static_cast<int>(std::bit_ceil(static_cast<unsigned>(longest))) / 2;
            return piece_of({plan(first, size, kind_at, finer), nullptr}, {}, size);
        }
        if (size.nx == 1 && size.ny == 1) {
            return piece_of(kind_at(first));
        }
        const offset shift =
            size.nx > size.ny ? offset{first_half_of(size.nx), 0} : offset{0, first_half_of(size.ny)};
        const grid low = shift.x > 0 ? grid{shift.x, size.ny} : grid{size.nx, shift.y};
        const grid high{size.nx - shift.x, size.ny - shift.y};
        return piece_of({plan(first, low, kind_at, next_blur), plan(first + shift, high, kind_at, next_blur)},
                        shift, size);
    }

    piece* piece_of(node_kind kind) {
        const bool is_fluid = kind.links.bits != node_links::solid;
        piece*& found = known_[0][std::bit_cast<std::uint64_t>(is_fluid ? kind : node_kind{kind.links, {}})];
        if (found == nullptr) {
            found = &pieces_.emplace_back();
            found->number = static_cast<std::uint32_t>(pieces_.size());
            found->size = {1, 1};
            found->kind = kind;
            found->has_fluid = is_fluid;
        }
        return found;
    }

    piece* piece_of(std::array<piece*, 2> halves, offset shift, grid size) {
        piece*& found = known_[shift.x > 0 ? 1 : 2][std::uint64_t{halves[0]->number} << 32 |
                                                    (halves[1] != nullptr ? halves[1]->number : 0)];
        if (found == nullptr) {
            found = &pieces_.emplace_back();
            found->number = static_cast<std::uint32_t>(pieces_.size());
            found->halves = halves;
            found->shift = shift;
            found->size = size;
            for (piece* const half : halves) {
                if (half != nullptr) {
                    ++half->waiting_users;
                    found->has_fluid = found->has_fluid || half->has_fluid;
                }
            }
        }
        return found;
    }

    /// Threads share out the branches, and one does the trunk.
    [[nodiscard]] bool is_branch(const piece& each) const {
        return each.halves[1] == nullptr ||
               4.0 * threads_ * each.size.nx * each.size.ny <= 1.0 * layout_.size.nx * layout_.size.ny;
    }

    void list_branches(const placed& at) {
        if (!at.shape->has_fluid) {
            return;
        }
        if (is_branch(*at.shape)) {
            branches_.push_back(at);
            return;
        }
        list_branches(at.half(0));
        list_branches(at.half(1));
    }

    void build(piece& each, int threads) {
        const std::lock_guard<std::mutex> lock(each.building);
        if (std::exchange(each.is_built, true) || !each.has_fluid) {
            return;
        }
        const auto [first, second] = each.halves;
        for (piece* const half : each.halves) {
            if (half != nullptr) {
                build(*half, threads);
            }
        }
        if (bytes() > room_) {
            return;
        }
        if (first == nullptr) {
            each.patch.emplace<node_patch>(each.kind.links, model_.node(each.kind.flow), each.response);
        } else if (second == nullptr) {
            each.patch.emplace<blurred_patch>(first->response, each.size, each.response);
            each.kept = first->kept;
            each.scratch = first->room() + first->scratch;
        } else {
            const offset period{layout_.periodic_x && each.size.nx == layout_.size.nx ? each.size.nx : 0,
                                layout_.periodic_y && each.size.ny == layout_.size.ny ? each.size.ny : 0};
            const joined_patch& joint = each.patch.emplace<joined_patch>(
                first->response, second->response, each.shift, period, threads, each.response);
            each.kept = first->kept + second->kept + std::ptrdiff_t{2} * joint.inner();
            each.scratch = first->room() + second->room() +
                           std::max({first->scratch, second->scratch, std::ptrdiff_t{joint.scratch()}});
        }
        std::visit([&](const auto& patch) { bytes_ += static_cast<std::size_t>(patch.bytes()); }, each.patch);
        each.ports = static_cast<int>(each.response.ports.size());
        for (piece* const half : each.halves) {
            if (half != nullptr && --half->waiting_users == 0) {
                half->response = {};
            }
        }
    }

    [[nodiscard]] float* values_of(const placed& at, float* field) const {
        return field + d2q9::size * (std::ptrdiff_t{at.first_node.y} * layout_.size.nx + at.first_node.x);
    }
    [[nodiscard]] float* own_kept(const placed& at) {
        return kept_.data() + at.first_kept + at.shape->halves[0]->kept + at.shape->halves[1]->kept;
    }

    void emit(const placed& at, const walk& way, float* leaving, float* scratch) {
        const piece& each = *at.shape;
        if (way.next_branch != nullptr && each.has_fluid && is_branch(each)) {
            std::copy_n(((*way.next_branch)++)->data(), each.ports, leaving);
        } else if (const auto* const node = std::get_if<node_patch>(&each.patch)) {
            node->emit(values_of(at, way.field), leaving);
        } else if (const auto* const joint = std::get_if<joined_patch>(&each.patch)) {
            const std::array<float*, 2> halves{scratch, scratch + each.halves[0]->room()};
            scratch = halves[1] + each.halves[1]->room();
            emit(at.half(0), way, halves[0], scratch);
            emit(at.half(1), way, halves[1], scratch);
            joint->emit(halves, own_kept(at), leaving, scratch);
        } else if (const auto* const blurred = std::get_if<blurred_patch>(&each.patch)) {
            emit(at.half(0), way, scratch, scratch + each.halves[0]->room());
            blurred->emit(scratch, leaving);
        }
    }

    void receive(const placed& at, const walk& way, const float* arriving, float* scratch) {
        const piece& each = *at.shape;
        if (way.next_branch != nullptr && each.has_fluid && is_branch(each)) {
            std::copy_n(arriving, each.ports, ((*way.next_branch)++)->data());
        } else if (const auto* const node = std::get_if<node_patch>(&each.patch)) {
            node->receive(arriving, values_of(at, way.field));
        } else if (const auto* const joint = std::get_if<joined_patch>(&each.patch)) {
            const std::array<float*, 2> halves{scratch, scratch + each.halves[0]->room()};
            scratch = halves[1] + each.halves[1]->room();
            joint->receive(arriving, own_kept(at), halves, scratch);
            receive(at.half(0), way, halves[0], scratch);
            receive(at.half(1), way, halves[1], scratch);
        } else if (const auto* const blurred = std::get_if<blurred_patch>(&each.patch)) {
            blurred->receive(arriving, scratch);
            receive(at.half(0), way, scratch, scratch + each.halves[0]->room());
        }
    }

    domain layout_;
    step_model model_;
    int blur_;
    int threads_;
    double room_;
    std::atomic<std::size_t> bytes_ = 0;
    std::deque<piece> pieces_;
    std::array<std::unordered_map<std::uint64_t, piece*>, 3>
        known_;  ///< nodes, joints along x, and the others
    piece* root_ = nullptr;
    std::vector<placed> branches_;
    std::vector<float> kept_;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
