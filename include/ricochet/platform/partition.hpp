#pragma once

// What the stepper needs from the processes that share a grid. MPI implements it in mpi/.

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <ricochet/core/errors.hpp>
#include <ricochet/core/function_ref.hpp>
#include <span>
#include <string>
#include <vector>

namespace ricochet {

/// The stepper part that keeps the whole grid in this process, as leaving it out does.
struct single_process {};

namespace detail {

/// A file that all ranks have open, each working at its own offsets. Failures throw file_error.
class shared_file {
public:
    virtual ~shared_file() = default;
    virtual void read(std::uint64_t position, std::span<std::byte> bytes) = 0;
    virtual void write(std::uint64_t position, std::span<const std::byte> bytes) = 0;
    [[nodiscard]] virtual std::uint64_t size() = 0;

    virtual void close() = 0;
};

/// Rows on their way to and from one neighbour; rank -1 means that there is none.
struct halo_message {
    int rank = -1;
    std::span<const std::byte> outgoing;
    std::span<std::byte> incoming;
};

/// The processes that share a grid; as it stands, one process alone. All ranks make the same calls.
class partition {
public:
    virtual ~partition() = default;

    [[nodiscard]] virtual int rank() const { return 0; }
    [[nodiscard]] virtual int size() const { return 1; }

    /// Whether threads may run while the calling thread communicates.
    [[nodiscard]] virtual bool allows_threads() const { return true; }

    /// Replaces each value by its sum over the ranks.
    virtual void sum(std::span<double> /*values*/) {}
    virtual void broadcast(std::string& /*text*/, int /*root*/) {}

    virtual void start_exchange(const halo_message& /*below*/, const halo_message& /*above*/) {}
    virtual void advance_exchange() {}
    virtual void finish_exchange() {}

    /// Throws on every rank if `failure` is set on any, so that none waits for one that has left.
    RICOCHET_NOINLINE void share(const std::exception_ptr& failure) {
        if (size() > 1) {
            std::array<double, 1> failures{failure ? 1.0 : 0.0};
            sum(failures);
            if (failures[0] > 0) {
                throw_everywhere(failure);
            }
        } else if (failure) {
            std::rethrow_exception(failure);
        }
    }

    /// The values of all ranks, one after the other.
    [[nodiscard]] std::vector<double> gathered(const std::vector<double>& own) {
        std::vector<double> counts(size());
        counts[rank()] = static_cast<double>(own.size());
        sum(counts);
        std::vector<double> all;
        for (int k = 0; k < size(); ++k) {
            if (k == rank()) {
                all.insert(all.end(), own.begin(), own.end());
            } else {
                all.resize(all.size() + static_cast<std::size_t>(counts[k]));
            }
        }
        sum(all);
        return all;
    }

    /// Runs work that does not communicate, and shares its failure.
    void together(function_ref<> work) { share(failure_of(work)); }

    RICOCHET_NOINLINE static std::exception_ptr failure_of(function_ref<> work) {
        try {
            work();
        } catch (...) {
            return std::current_exception();
        }
        return nullptr;
    }

protected:
    /// Called on every rank when some have failed.
    virtual void throw_everywhere(const std::exception_ptr& /*own*/) {}
};

}  // namespace detail
}  // namespace ricochet
