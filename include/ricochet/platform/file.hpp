#pragma once

// Reading files, and replacing them so that a reader finds the old one or the new one, never a part.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ricochet/platform/file_path.hpp>
#include <ricochet/platform/partition.hpp>
#include <ricochet/platform/posix_file.hpp>
#include <ricochet/platform/windows_file.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// A file that this process has open. Errors give `name`.
class local_file : public shared_file {
public:
    void read(std::uint64_t position, std::span<std::byte> bytes) final {
        for (std::size_t done = 0; done < bytes.size();) {
            const std::size_t count = file_.read_some(position + done, bytes.subspan(done));
            if (count == 0) {
                cannot("read", file_.name(), "it is cut short");
            }
            done += count;
        }
    }

    void write(std::uint64_t position, std::span<const std::byte> bytes) override {
        for (std::size_t done = 0; done < bytes.size();) {
            done += file_.write_some(position + done, bytes.subspan(done));
        }
    }

    [[nodiscard]] std::uint64_t size() final { return file_.size(); }
    void close() override { file_.close(); }

protected:
    explicit local_file(std::string name) : file_(std::move(name)) {}

    system_file file_;
};

class input_file final : public local_file {
public:
    explicit input_file(const std::string& path) : local_file(path) { file_.open_to_read(); }
};

/// The next contents of a file. They go to PATH.partial, which `commit` renames and a failure removes.
/// The name is fixed so that killed runs leave one such file at most; a lock makes writers take turns.
class replacement final : public local_file {
public:
    RICOCHET_COLD explicit replacement(const std::string& path) : local_file(path) {
        if (path.empty()) {
            cannot("write", path, "the name is empty");
        }
        target_ = file_.find_target();
        temporary_ = target_;
        temporary_ += ".partial";
        file_.open_temporary(temporary_);
    }

    ~replacement() override {
        if (!temporary_.empty()) {
            system_file::remove(temporary_);
        }
    }

    /// Lets other ranks write to the file that this names.
    [[nodiscard]] const std::string& share() {
        file_.admit_other_writers(temporary_);
        return temporary_;
    }

    /// With `durable`, the new file has reached the disk when this returns.
    RICOCHET_COLD void commit(bool durable = false) {
        file_.rename(temporary_, target_, durable);
        temporary_.clear();
        close();
        if (durable) {
            file_.sync_folder_of(target_);
        }
    }

private:
    std::string target_;
    std::string temporary_;
};

/// The temporary file of a `replacement` as each of several ranks writes its own bytes of it. MPI-IO would do
/// no more for such plain writes, and it aborts on a long path or reads a colon as the end of a prefix.
class joint_file final : public local_file {
public:
    joint_file(const std::string& path, const std::string& temporary) : local_file(path) {
        file_.join_writers(temporary);
    }

    /// A client of NFS caches whole pages, and might write one back over a neighbour's bytes. Under a lock it
    /// writes just its own, and sends them before the lock ends.
    void write(std::uint64_t position, std::span<const std::byte> bytes) override {
        if (!bytes.empty()) {
            file_.lock_bytes(position, bytes.size());
            try {
                local_file::write(position, bytes);
            } catch (...) {
                file_.close();  // which ends the lock, lest another rank wait for it
                throw;
            }
            file_.unlock_bytes();
        }
    }

    void close() override {
        file_.sync();
        file_.close();
    }
};

inline void write_at(shared_file& file, std::uint64_t position, std::string_view bytes) {
    file.write(position, {reinterpret_cast<const std::byte*>(bytes.data()), bytes.size()});
}

/// Fills `bytes` with `count` bytes of the file.
inline void read_at(shared_file& file, std::uint64_t position, std::size_t count, std::string& bytes) {
    bytes.resize(count);
    file.read(position, {reinterpret_cast<std::byte*>(bytes.data()), count});
}

/// Replaces one file by what `write(file)`, which must not communicate, puts in it on each rank.
template <std::invocable<shared_file&> Write>
void replace_together(const std::string& path, partition& ranks, bool durable, const Write& write) {
    std::optional<replacement> next;
    ranks.together([&] {
        if (ranks.rank() == 0) {
            next.emplace(path);
        }
    });
    std::optional<joint_file> shared;
    if (ranks.size() > 1) {
        std::string temporary = next ? next->share() : "";
        ranks.broadcast(temporary, 0);
        ranks.together([&] { shared.emplace(path, temporary); });
    }
    ranks.together([&] { write(shared ? static_cast<shared_file&>(*shared) : *next); });
    if (shared) {
        ranks.together([&] { shared->close(); });
    }
    ranks.together([&] {
        if (next) {
            next->commit(durable);
        }
    });
}

/// The sums of a count over the ranks before this one and over all ranks.
struct running_total {
    std::uint64_t before = 0;
    std::uint64_t all = 0;
};

inline running_total total_over(partition& ranks, std::uint64_t own) {
    std::vector<double> counts(ranks.size());
    counts[ranks.rank()] = static_cast<double>(own);
    ranks.sum(counts);
    running_total total;
    for (int rank = 0; rank < ranks.size(); ++rank) {
        total.before = rank == ranks.rank() ? total.all : total.before;
        total.all += static_cast<std::uint64_t>(counts[rank]);
    }
    return total;
}

}  // namespace ricochet::detail
