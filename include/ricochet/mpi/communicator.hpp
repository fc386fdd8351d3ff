#pragma once

#include <mpi.h>
#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <ricochet/platform/partition.hpp>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace ricochet::detail {

/// MPI counts are ints, so longer data go in pieces.
inline constexpr std::size_t largest_message = std::size_t{1} << 30;

template <std::destructible Value, std::invocable<Value*, int, std::size_t> Visit>
void in_pieces(std::span<Value> values, const Visit& visit) {
    constexpr std::size_t most = largest_message / sizeof(Value);
    for (std::size_t done = 0; done < values.size(); done += most) {
        visit(values.data() + done, static_cast<int>(std::min(most, values.size() - done)), done);
    }
}

/// Works on its own copy of the communicator, so that its messages never meet the user's.
class mpi_partition final : public partition {
public:
    explicit mpi_partition(MPI_Comm given) {
        if (!is_running()) {
            reject(
                {"MPI is not running: create an mpi::session, or call MPI_Init_thread, before the stepper"});
        }
        if (given == MPI_COMM_NULL) {
            reject({"the communicator is MPI_COMM_NULL"});
        }
        MPI_Comm_dup(given, &communicator_);
        MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
        MPI_Comm_rank(communicator_, &rank_);
        MPI_Comm_size(communicator_, &size_);
    }

    ~mpi_partition() override {
        if (is_running()) {
            MPI_Comm_free(&communicator_);
        }
    }

    mpi_partition(const mpi_partition&) = delete;
    mpi_partition& operator=(const mpi_partition&) = delete;

    [[nodiscard]] int rank() const override { return rank_; }
    [[nodiscard]] int size() const override { return size_; }

    [[nodiscard]] bool allows_threads() const override {
        int level = 0;
        MPI_Query_thread(&level);
        return level >= MPI_THREAD_FUNNELED;
    }

    void sum(std::span<double> values) override {
        in_pieces(values, [&](double* piece, int count, std::size_t) {
            MPI_Allreduce(MPI_IN_PLACE, piece, count, MPI_DOUBLE, MPI_SUM, communicator_);
        });
    }

    void broadcast(std::string& words, int root) override {
        std::uint64_t length = words.size();
        MPI_Bcast(&length, 1, MPI_UINT64_T, root, communicator_);
        words.resize(length);
        in_pieces(std::span<char>{words}, [&](char* piece, int count, std::size_t) {
            MPI_Bcast(piece, count, MPI_CHAR, root, communicator_);
        });
    }

    /// A message's tag is the way it travels: with two ranks in a ring, both neighbours are the same.
    void start_exchange(const halo_message& below, const halo_message& above) override {
        const auto post = [&](const halo_message& each, int way) {
            in_pieces(each.incoming, [&](std::byte* piece, int count, std::size_t) {
                MPI_Irecv(piece, count, MPI_BYTE, each.rank, 1 - way, communicator_,
                          &requests_.emplace_back());
            });
            in_pieces(each.outgoing, [&](const std::byte* piece, int count, std::size_t) {
                MPI_Isend(piece, count, MPI_BYTE, each.rank, way, communicator_, &requests_.emplace_back());
            });
        };
        post(below, 0);
        post(above, 1);
    }

    /// MPI moves long messages only while it is being called.
    void advance_exchange() override {
        if (!requests_.empty()) {
            int done = 0;
            MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
            requests_.resize(done != 0 ? 0 : requests_.size());
        }
    }

    void finish_exchange() override {
        MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
        requests_.clear();
    }

private:
    enum error_kind : int { other, bad_input, bad_file, unconverged, diverged };

    static bool is_running() {
        int started = 0;
        int ended = 0;
        MPI_Initialized(&started);
        MPI_Finalized(&ended);
        return started != 0 && ended == 0;
    }

    /// An error as numbers (its kind, then a divergence's step and place) and a message.
    static std::array<double, 4> describe(const std::exception_ptr& failure, std::string& message) {
        try {
            std::rethrow_exception(failure);
        } catch (const std::exception& error) {
            message = error.what();
            if (const auto* blown = dynamic_cast<const divergence_error*>(&error)) {
                return {diverged, static_cast<double>(blown->step()), blown->position().x,
                        blown->position().y};
            }
            const error_kind kind = dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? bad_input
                                    : dynamic_cast<const file_error*>(&error) != nullptr          ? bad_file
                                    : dynamic_cast<const convergence_error*>(&error) != nullptr ? unconverged
                                                                                                : other;
            return {static_cast<double>(kind)};
        } catch (...) {
            message = "an exception that is not a std::exception";
            return {other};
        }
    }

    /// All ranks throw the same error: the earliest divergence, or else that of the lowest rank.
    void throw_everywhere(const std::exception_ptr& own) override {
        std::string message;
        std::array<double, 4> details =
            own ? describe(own, message) : std::array<double, 4>{other, unbounded};
        struct {
            double step;
            int rank;
        } first{details[1], rank_};
        MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_DOUBLE_INT, MPI_MINLOC, communicator_);
        MPI_Bcast(details.data(), 4, MPI_DOUBLE, first.rank, communicator_);
        broadcast(message, first.rank);
        if (first.rank == rank_) {
            std::rethrow_exception(own);
        }
        switch (static_cast<int>(details[0])) {
            case bad_input:
                throw std::invalid_argument(message);
            case bad_file:
                throw file_error(message);
            case unconverged:
                throw convergence_error(message);
            case diverged:
                throw divergence_error(message, static_cast<std::int64_t>(details[1]),
                                       {details[2], details[3]});
            default:
                throw std::runtime_error(text({"rank ", first.rank, " failed: ", message}));
        }
    }

    MPI_Comm communicator_ = MPI_COMM_NULL;
    int rank_ = 0;
    int size_ = 1;
    std::vector<MPI_Request> requests_;
};

}  // namespace ricochet::detail
