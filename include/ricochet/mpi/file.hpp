#pragma once

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/platform/partition.hpp>
#include <span>
#include <string>
#include <utility>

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

/// A file opened through MPI-IO. Closing is collective, so it must be destroyed on all ranks alike.
class mpi_file final : public shared_file {
public:
    mpi_file(MPI_Comm communicator, std::string path, bool writing)
        : path_(std::move(path)), writing_(writing) {
        check(MPI_File_open(communicator, path_.c_str(), writing ? MPI_MODE_WRONLY : MPI_MODE_RDONLY,
                            MPI_INFO_NULL, &file_),
              "open");
    }

    ~mpi_file() override {
        if (file_ != MPI_FILE_NULL) {
            MPI_File_close(&file_);
        }
    }

    mpi_file(const mpi_file&) = delete;
    mpi_file& operator=(const mpi_file&) = delete;

    void read(std::uint64_t position, std::span<std::byte> bytes) override {
        in_pieces(bytes, [&](std::byte* piece, int count, std::size_t done) {
            MPI_Status status;
            check(MPI_File_read_at(file_, static_cast<MPI_Offset>(position + done), piece, count, MPI_BYTE,
                                   &status),
                  "read");
            require_all(status, count, "read");
        });
    }

    void write(std::uint64_t position, std::span<const std::byte> bytes) override {
        in_pieces(bytes, [&](const std::byte* piece, int count, std::size_t done) {
            MPI_Status status;
            check(MPI_File_write_at(file_, static_cast<MPI_Offset>(position + done), piece, count, MPI_BYTE,
                                    &status),
                  "write");
            require_all(status, count, "write");
        });
    }

    [[nodiscard]] std::uint64_t size() override {
        MPI_Offset bytes = 0;
        check(MPI_File_get_size(file_, &bytes), "read");
        return static_cast<std::uint64_t>(bytes);
    }

    void close() override {
        const int synced = writing_ ? MPI_File_sync(file_) : MPI_SUCCESS;
        const int closed = MPI_File_close(&file_);
        file_ = MPI_FILE_NULL;
        check(synced, "write");
        check(closed, "close");
    }

private:
    void check(int code, const char* action) const {
        if (code != MPI_SUCCESS) {
            std::array<char, MPI_MAX_ERROR_STRING> reason{};
            int length = 0;
            MPI_Error_string(code, reason.data(), &length);
            throw file_error(text({"cannot ", action, " ", path_, ": ", reason.data()}));
        }
    }

    void require_all(const MPI_Status& status, int wanted, const char* action) const {
        int count = 0;
        MPI_Get_count(&status, MPI_BYTE, &count);
        if (count != wanted) {
            throw file_error(text(
                {"cannot ", action, " ", path_, ": only ", count, " of ", wanted, " bytes went through"}));
        }
    }

    std::string path_;
    bool writing_;
    MPI_File file_ = MPI_FILE_NULL;
};

}  // namespace ricochet::detail
