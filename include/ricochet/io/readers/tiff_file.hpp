#pragma once

// A file that libtiff has open. It needs libtiff 4.5, which the CMake target ricochet::tiff finds.

#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <ricochet/io/readers/picture.hpp>
#include <span>
#include <string>
#include <string_view>

#if TIFFLIB_VERSION < 20221213
#error "RICOCHET_TIFF needs libtiff 4.5 or later"
#endif

namespace ricochet::detail {

/// libtiff reads through our file, and its complaints become our errors rather than being printed.
class tiff_file {
public:
    explicit tiff_file(const picture_source& source) : source_(source), length_(source.file.size()) {
        const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options{TIFFOpenOptionsAlloc(),
                                                                                   TIFFOpenOptionsFree};
        TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), most_bytes);
        TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note_error, this);
        TIFFOpenOptionsSetWarningHandlerExtR(options.get(), note_warning, this);
        handle_.reset(TIFFClientOpenExt(
            "TIFF", "rm", this, read, [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; }, seek,
            [](thandle_t) { return 0; }, [](thandle_t file) -> toff_t { return self(file).length_; }, nullptr,
            nullptr, options.get()));
        require(handle_ != nullptr);
    }

    tiff_file(const tiff_file&) = delete;
    tiff_file& operator=(const tiff_file&) = delete;
    ~tiff_file() = default;

    static constexpr tmsize_t most_bytes = (tmsize_t{1} << 31) - 1;

    [[nodiscard]] TIFF* handle() const { return handle_.get(); }

    /// libtiff goes on without a tag that lies past the end, so a short read is a failure too.
    void require(bool success) {
        if (is_cut_) {
            source_.refuse({"it is cut short"});
        }
        if (!success) {
            source_.refuse({"it is a damaged TIFF: ",
                            complaint_[0] != 0 ? complaint_.data() : "libtiff cannot read it"});
        }
        complaint_[0] = 0;
    }

    /// `Value` must be the type that libtiff has for the tag.
    template <std::copyable Value>
    [[nodiscard]] Value tag(std::uint32_t name, Value fallback) const {
        TIFFGetField(handle(), name, &fallback);
        return fallback;
    }

    /// From now on pixels are read so many bytes after where the directory has them.
    void shift_pixels(std::uint64_t bytes) { shift_ = bytes; }

    /// Decodes a strip or a tile, which must fill `bytes`.
    void decode(std::uint32_t number, std::span<char> bytes) {
        const auto wanted = static_cast<tmsize_t>(bytes.size());
        require(true);
        const tmsize_t given = (TIFFIsTiled(handle()) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
            handle(), number, bytes.data(), wanted);
        require(given == wanted && complaint_[0] == 0);
    }

private:
    static tiff_file& self(void* file) { return *static_cast<tiff_file*>(file); }

    static tmsize_t read(thandle_t given, void* to, tmsize_t wanted) noexcept {
        tiff_file& file = self(given);
        const std::uint64_t start = std::min(file.position_ + file.shift_, file.length_);
        const auto count = static_cast<tmsize_t>(std::min<std::uint64_t>(wanted, file.length_ - start));
        file.is_cut_ = file.is_cut_ || count < wanted;
        try {
            file.source_.file.read(start, {static_cast<std::byte*>(to), static_cast<std::size_t>(count)});
        } catch (const std::exception& error) {
            std::snprintf(file.complaint_.data(), file.complaint_.size(), "%s", error.what());
            return -1;
        }
        file.position_ += count;
        return count;
    }

    static toff_t seek(thandle_t given, toff_t distance, int from) noexcept {
        tiff_file& file = self(given);
        const std::uint64_t origin = from == SEEK_CUR ? file.position_ : 0;
        return file.position_ = distance + (from == SEEK_END ? file.length_ : origin);
    }

    static int note_error(TIFF*, void* given, const char*, const char* format, va_list values) noexcept {
        auto& complaint = self(given).complaint_;
        if (complaint[0] == 0) {
            std::vsnprintf(complaint.data(), complaint.size(), format, values);
        }
        return 1;
    }

    /// These decoders only warn where they make up pixels.
    static int note_warning(TIFF* tiff, void* given, const char* module, const char* format,
                            va_list values) noexcept {
        const std::string_view name = module != nullptr ? module : "";
        if (name.starts_with("Fax") || name.starts_with("PackBits") || name == "JPEGLib") {
            note_error(tiff, given, module, format, values);
        }
        return 1;
    }

    const picture_source& source_;
    std::uint64_t length_;
    std::uint64_t position_ = 0;
    std::uint64_t shift_ = 0;
    bool is_cut_ = false;
    std::array<char, 200> complaint_{};
    std::unique_ptr<TIFF, void (*)(TIFF*)> handle_{nullptr, TIFFClose};
};

}  // namespace ricochet::detail
