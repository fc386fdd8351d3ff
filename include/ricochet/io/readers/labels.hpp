#pragma once

// Which values of a picture are solid.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <ricochet/geometry/mask.hpp>
#include <ricochet/io/readers/picture.hpp>
#include <string>
#include <vector>

namespace ricochet {

struct image_options {
    /// Pixels darker than this, from 0 for black to 1 for white, are solid. It is 1/2 if left out, and
    /// a picture whose shades all lie on one side of that is then refused.
    std::optional<double> threshold{};

    /// Exchanges solid and fluid. Transparent pixels are fluid either way.
    bool invert = false;

    /// The values that are solid, as the file stores them, in place of a threshold.
    std::vector<double> solid{};

    /// Which picture of a stack to read, from 0.
    std::optional<int> slice{};

    /// Says that the file has no header, and a byte for each of so many pixels, in one slice or several.
    std::optional<grid> raw{};
};

/// The values of a file that became solid, and those that became fluid, each once and rising.
struct mask_values {
    std::vector<double> solid;
    std::vector<double> fluid;
};

namespace detail {

inline void require_valid(const image_options& options) {
    require_between("threshold", options.threshold.value_or(0.5), 0, 1);
    require_count("slice", options.slice.value_or(0), 0);
    require_valid(options.raw.value_or(grid{1, 1}));
    for (const double value : options.solid) {
        require_finite("a solid value", value);
    }
    if (options.threshold && !options.solid.empty()) {
        reject({"give a threshold or the solid values, not both"});
    }
}

/// As a file of single precision would store it.
inline double in_single(double value) {
    return std::abs(value) < std::numeric_limits<float>::max() ? static_cast<float>(value) : value;
}

/// As a user would type it.
inline std::string label_text(double value) {
    if (value == std::floor(value) && std::abs(value) < 1e18) {
        return text({static_cast<std::int64_t>(value)});
    }
    return value == in_single(value) ? text({static_cast<float>(value)}) : text({value});
}

/// What the opaque pixels of a picture hold.
class value_census {
public:
    value_census(const picture& image, const std::string& path) {
        for (std::size_t n = 0; n < image.pixels(); ++n) {
            const double value = image.values[n];
            if (!is_finite(value)) {
                cannot("use", path,
                       text({"the value in row ", n / image.size.nx + 1, ", column ", n % image.size.nx + 1,
                             " is not finite"}));
            }
            if (!image.is_transparent(n)) {
                ++opaque_;
                least_ = std::min(least_, value);
                greatest_ = std::max(greatest_, value);
                if (is_listed()) {
                    ++counts_[value];
                }
            }
        }
    }

    [[nodiscard]] std::size_t opaque() const { return opaque_; }
    [[nodiscard]] std::size_t kinds() const { return counts_.size(); }
    [[nodiscard]] std::size_t kinds_besides_zero() const { return counts_.size() - counts_.count(0); }
    [[nodiscard]] bool is_listed() const { return counts_.size() <= most_listed; }

    /// The values with their shares, or their range if they are many.
    [[nodiscard]] std::string description() const {
        if (!is_listed()) {
            return text({"it holds more than ", most_listed, " values, from ", label_text(least_), " to ",
                         label_text(greatest_)});
        }
        std::string list;
        for (const auto& [value, count] : counts_) {
            const double percent =
                std::round(1000 * static_cast<double>(count) / static_cast<double>(opaque_)) / 10;
            const char* const joint = value == greatest_ ? " and " : ", ";
            list += text({list.empty() ? "" : joint, label_text(value), " (", percent == 0 ? "under " : "",
                          std::max(percent, 0.1), " %)"});
        }
        return list.empty() ? "it is all transparent"
                            : text({"it holds the value", counts_.size() > 1 ? "s " : " ", list});
    }

private:
    static constexpr std::size_t most_listed = 16;

    std::map<double, std::size_t> counts_;
    std::size_t opaque_ = 0;
    double least_ = unbounded;
    double greatest_ = -unbounded;
};

/// How light each value of a picture is.
class shade_scale {
public:
    shade_scale(const picture& image, bool is_opaque) : image_(image) {
        for (std::size_t n = 0; n < image.pixels(); ++n) {
            if (!image.is_transparent(n)) {
                least_ = std::min(least_, shade(image.values[n]));
                greatest_ = std::max(greatest_, shade(image.values[n]));
            }
        }
        // In a label image, which holds only 0 and 1, the 1 stands for white.
        const bool ends_at_one = least_ >= 0 && greatest_ <= 1 && (is_opaque || !image.white);
        if (!ends_at_one) {
            black_ = image.white ? 0 : least_;
            white_ = image.white.value_or(greatest_);
        }
    }

    /// From 0 for black to 1 for white.
    [[nodiscard]] double lightness(double value) const { return lightness_of_shade(shade(value)); }
    [[nodiscard]] bool is_flat() const { return least_ >= greatest_; }

    [[nodiscard]] std::string description() const {
        return text({"its shades run from ", label_text(least_), " to ", label_text(greatest_), " of ",
                     label_text(white_)});
    }

    /// A threshold that parts the darkest from the lightest.
    [[nodiscard]] float middle() const {
        return static_cast<float>(lightness_of_shade(least_ / 2 + greatest_ / 2));
    }

private:
    [[nodiscard]] double shade(double value) const {
        return image_.palette.empty() ? value : image_.palette[static_cast<std::size_t>(value)];
    }

    [[nodiscard]] double lightness_of_shade(double given) const {
        const double from_black = image_.zero_is_white ? white_ - given : given - black_;
        return white_ > black_ ? from_black / (white_ - black_) : 1;
    }

    const picture& image_;
    double least_ = unbounded;
    double greatest_ = -unbounded;
    double black_ = 0;
    double white_ = 1;
};

/// Makes a picture into a mask, in the way that the options ask for.
class mask_maker {
public:
    mask_maker(const picture& image, const image_options& options, const std::string& path)
        : image_(image), options_(options), path_(path), census_(image, path) {}

    [[nodiscard]] mask make() const {
        if (!options_.solid.empty()) {
            return by_named_values();
        }
        return image_.is_array && !options_.threshold ? by_zeros() : by_shades();
    }

private:
    struct selection {
        mask solids;
        std::size_t chosen = 0;  ///< before any inversion
    };

    [[noreturn]] void refuse(std::initializer_list<word> cause) const { cannot("use", path_, text(cause)); }

    template <std::predicate<double> Chooses>
    [[nodiscard]] selection select(const Chooses& chooses) const {
        selection found{mask{image_.size}};
        std::size_t n = 0;
        for (int j = image_.size.ny - 1; j >= 0; --j) {
            for (int i = 0; i < image_.size.nx; ++i, ++n) {
                if (!image_.is_transparent(n)) {
                    const bool chosen = chooses(image_.values[n]);
                    found.chosen += chosen ? 1 : 0;
                    found.solids.set_solid(i, j, chosen != options_.invert);
                }
            }
        }
        return found;
    }

    [[nodiscard]] mask by_named_values() const {
        if (image_.is_lossy) {
            refuse({"JPEG does not keep values exactly, so none can be named as solid: give a threshold"});
        }
        std::vector<double> named = options_.solid;
        for (const double value : options_.solid) {
            named.push_back(value == std::floor(value) ? value : in_single(value));
        }
        std::sort(named.begin(), named.end());
        selection found =
            select([&](double value) { return std::binary_search(named.begin(), named.end(), value); });
        if (found.chosen == 0) {
            refuse({"no pixel has a value that is named as solid: ", census_.description()});
        }
        return std::move(found.solids);
    }

    [[nodiscard]] mask by_zeros() const {
        if (census_.kinds_besides_zero() > 1) {
            refuse({census_.description(), ": name the solid values, or give a threshold between 0 and 1"});
        }
        return select([](double value) { return value == 0; }).solids;
    }

    [[nodiscard]] mask by_shades() const {
        const bool is_opaque = census_.opaque() == image_.pixels();
        const shade_scale scale{image_, is_opaque};
        const double limit = options_.threshold.value_or(0.5);
        selection found = select([&](double value) { return scale.lightness(value) < limit; });
        const std::size_t solid = options_.invert ? census_.opaque() - found.chosen : found.chosen;
        const bool shows_something = census_.opaque() > 0 && (census_.kinds() > 1 || !is_opaque);
        if (!options_.threshold && shows_something && (solid == 0 || solid == image_.pixels())) {
            refuse({scale.description(), ", so every node would be ", solid == 0 ? "fluid" : "solid", "; ",
                    census_.description(), ": ", advice(scale)});
        }
        return std::move(found.solids);
    }

    [[nodiscard]] std::string advice(const shade_scale& scale) const {
        if (census_.kinds() == 1) {
            return options_.invert ? "do not invert it" : "invert it";
        }
        if (scale.is_flat()) {
            return "name the solid values";
        }
        const bool has_labels = census_.is_listed() && !image_.is_lossy;
        return text(
            {has_labels ? "name the solid values, or " : "", "give a threshold such as ", scale.middle()});
    }

    const picture& image_;
    const image_options& options_;
    const std::string& path_;
    value_census census_;
};

inline mask_values values_of(const picture& image, const mask& solids) {
    mask_values found;
    std::size_t n = 0;
    for (int j = image.size.ny - 1; j >= 0; --j) {
        for (int i = 0; i < image.size.nx; ++i, ++n) {
            std::vector<double>& values = solids.is_solid(i, j) ? found.solid : found.fluid;
            if (!image.is_transparent(n) && (values.empty() || values.back() != image.values[n])) {
                values.push_back(image.values[n]);
            }
        }
    }
    for (std::vector<double>* values : {&found.solid, &found.fluid}) {
        std::sort(values->begin(), values->end());
        values->erase(std::unique(values->begin(), values->end()), values->end());
    }
    return found;
}

}  // namespace detail
}  // namespace ricochet
