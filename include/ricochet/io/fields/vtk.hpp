#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <ricochet/io/fields/vtk_image.hpp>
#include <string>
#include <string_view>
#include <utility>

namespace ricochet {
namespace detail {

inline constexpr std::string_view pvd_head =
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
inline constexpr std::string_view pvd_tail = "</Collection>\n</VTKFile>\n";

[[noreturn]] RICOCHET_COLD inline void refuse_pvd(const std::string& path) {
    cannot("continue", path,
           "it is not a series as vtk_series writes them: remove it, or choose another name");
}

/// The lines of a .pvd of ours that list the steps before `step`. Each has its step in its file's name.
inline std::string pvd_entries_before(std::int64_t step, std::string_view pvd, const std::string& path) {
    if (pvd.size() < pvd_head.size() + pvd_tail.size() || !pvd.starts_with(pvd_head) ||
        !pvd.ends_with(pvd_tail)) {
        refuse_pvd(path);
    }
    std::string kept;
    for (pvd = pvd.substr(pvd_head.size(), pvd.size() - pvd_head.size() - pvd_tail.size()); !pvd.empty();) {
        const std::string_view line = pvd.substr(0, pvd.find('\n') + 1);
        const std::string_view digits = line.substr(line.rfind('_') + 1);
        std::int64_t listed = -1;
        const std::string_view rest = digits.substr(
            std::from_chars(digits.data(), digits.data() + digits.size(), listed).ptr - digits.data());
        if (!line.starts_with("<DataSet timestep=\"") || listed < 0 ||
            (rest != ".vti\"/>\n" && rest != ".pvti\"/>\n")) {
            refuse_pvd(path);
        }
        kept += listed < step ? line : "";
        pvd.remove_prefix(line.size());
    }
    return kept;
}

/// The same from the file, if there is one.
inline std::string read_pvd_entries(const std::string& path, std::int64_t step) {
    if (!file_exists(path)) {
        return {};
    }
    input_file file{path};
    if (file.size() > std::uint64_t{1} << 30) {
        refuse_pvd(path);
    }
    std::string pvd;
    read_at(file, 0, file.size(), pvd);
    return pvd.empty() ? pvd : pvd_entries_before(step, pvd, path);
}

}  // namespace detail

/// Writes NAME.vti for ParaView. Several ranks write NAME.pvti instead, and a piece each beside it.
/// Returns the path to open.
template <collision_policy Fluid>
std::string write_vtk(const detail::file_path& path, const stepper<Fluid>& flow,
                      const output_options& options = {}) {
    return detail::write_vtk_files(path.str(), {flow, options});
}

/// A time series for ParaView: NAME.pvd, which is whole after every write, and NAME_STEP.vti beside it.
class vtk_series {
public:
    explicit vtk_series(const detail::file_path& path, output_options options = {})
        : path_(path.str()), options_(std::move(options)) {
        if (!path_.ends_with(".pvd")) {
            detail::reject({"the name '", path_, "' must end in .pvd, by which readers know a series"});
        }
    }

    /// Adds the present step. What the file lists of earlier steps stays, also from an earlier run,
    /// and what it lists of later ones goes: so a resumed run carries on, and a new one starts afresh.
    template <collision_policy Fluid>
    void write(const stepper<Fluid>& flow) const {
        const detail::field_table table{flow, options_};
        const bool lists = table.ranks.rank() == 0;
        std::string pvd{detail::pvd_head};
        std::string frame = path_.substr(0, path_.size() - 4);
        table.ranks.together([&] { pvd += lists ? detail::read_pvd_entries(path_, flow.time()) : ""; });
        const std::string step = detail::text({flow.time()});
        frame.append("_").append(step.size() < 8 ? 8 - step.size() : 0, '0').append(step).append(".vti");
        frame = detail::write_vtk_files(frame, table);
        table.ranks.together([&] {
            if (lists) {
                const std::string file = detail::xml_escaped(frame.substr(detail::name_start(frame)));
                pvd += detail::text({"<DataSet", detail::attribute("timestep", table.time()),
                                     detail::attribute("file", file), "/>\n", detail::pvd_tail});
                detail::replacement next{path_};
                detail::write_at(next, 0, pvd);
                next.commit();
            }
        });
    }

private:
    std::string path_;
    output_options options_;
};

}  // namespace ricochet
