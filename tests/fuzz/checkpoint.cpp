// The loader of checkpoints. Each input is tried as it is, and again with its checksums made right,
// which a fuzzer would never manage. A refusal must leave the stepper as it was.

#include <cstdlib>
#include <ricochet/io/checkpoint/checkpoint.hpp>
#include <vector>

namespace {

namespace rc = ricochet;
namespace detail = rc::detail;

/// Reading past the end is the loader's fault, so that is not a file_error.
struct memory_file final : detail::shared_file {
    std::string bytes;

    void read(std::uint64_t position, std::span<std::byte> to) override {
        if (bytes.copy(reinterpret_cast<char*>(to.data()), to.size(), position) != to.size()) {
            std::abort();
        }
    }
    void write(std::uint64_t /*position*/, std::span<const std::byte> /*from*/) override { std::abort(); }
    [[nodiscard]] std::uint64_t size() override { return bytes.size(); }
    void close() override {}
};

void mend_checksums(std::string& bytes) {
    constexpr detail::checkpoint_header shape{.value_bytes = 4, .nx = 2, .ny = 2};
    const std::size_t links = shape.link_position(0);
    if (bytes.size() < links) {
        return;
    }
    detail::put_number(&bytes[216], detail::crc32_of(bytes.substr(0, 216)));
    for (int j = 0; j < 2; ++j) {
        const std::string row = bytes.substr(shape.row_position(j), shape.row_bytes());
        const auto first = detail::number_at<std::uint64_t>(&row[shape.counts_at()]);
        const auto count = detail::number_at<std::uint64_t>(&row[shape.counts_at() + 8]);
        const std::string marks =
            bytes.substr(std::min<std::uint64_t>(links + 12 * first, bytes.size()), 12 * count);
        detail::put_number(&bytes[shape.row_position(j + 1) - 4],
                           detail::row_checksum(bytes.substr(0, 220), j, row, marks));
    }
    const std::uint64_t tail = shape.link_position(detail::number_at<std::uint64_t>(&bytes[48]));
    if (tail >= links && tail < bytes.size() - 4) {
        std::vector<double> numbers((bytes.size() - 4 - tail) / 8);
        for (std::size_t k = 0; k < numbers.size(); ++k) {
            numbers[k] = detail::number_at<double>(&bytes[tail + 8 * k]);
        }
        bytes.replace(tail, 8 * numbers.size() + 4, detail::encoded_tail(bytes.substr(0, 220), numbers));
    }
}

void try_to_load(memory_file& file) {
    static rc::stepper flow{rc::grid{2, 2}, rc::mrt<float>{},
                            rc::obstacle{rc::circle({0.5, 0.5}, 0.3), rc::classical_bounce_back{}}};
    const auto state = [] {
        return std::pair{flow.time(), std::bit_cast<std::uint64_t>(flow.at(1, 0).density)};
    };
    const auto before = state();
    try {
        detail::checkpoint_loader<float>{file, "input", detail::engine_of(flow)}.load();
    } catch (const rc::file_error&) {
        if (state() != before) {
            std::abort();
        }
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    memory_file file;
    file.bytes.assign(data, data + size);
    try_to_load(file);
    mend_checksums(file.bytes);
    try_to_load(file);
    return 0;
}
