// Files written on several ranks are those of one process, and a checkpoint moves between any counts.

#include <cstdio>
#include <optional>
#include <ricochet/mpi/mpi.hpp>

#include "io/support.hpp"

namespace {

namespace rc = ricochet;
using test::contents_of;

int failures = 0;

void expect(bool holds, const std::string& what) {
    if (!holds) {
        std::fprintf(stderr, "failed: %s\n", what.c_str());
        ++failures;
    }
}

void expect_file_error(const std::string& words, const std::function<void()>& action) {
    try {
        action();
        expect(false, "no error with " + words);
    } catch (const rc::file_error& error) {
        expect(std::string{error.what()}.find(words) != std::string::npos,
               words + " is not in: " + error.what());
    }
}

/// The circle crosses a seam of 2 and of 4 ranks.
const test::kept_case channel{.size = {11, 27}, .radius = 3.3, .centre = {5.2, 14.1}};

rc::stepper<rc::mrt<>> started(const auto&... ranks) {
    auto flow = channel.make(ranks...);
    flow.initialize(test::rough_state);
    flow.run(13);
    return flow;
}

/// The bytes of each of a .vti's arrays.
std::vector<std::string> arrays_of(const std::string& path) {
    const std::string file = contents_of(path);
    std::vector<std::string> arrays;
    for (std::size_t at = file.find("raw\">\n_") + 7; file.compare(at, 4, "\n</A") != 0;
         at += 8 + arrays.back().size()) {
        arrays.push_back(file.substr(at + 8, rc::detail::number_at<std::uint64_t>(&file[at])));
    }
    return arrays;
}

struct files_test {
    int rank;
    int ranks;
    std::string shared;  ///< a folder of all ranks
    test::scratch own{};
    rc::stepper<rc::mrt<>> whole = started();
    rc::stepper<rc::mrt<>> part = started(rc::mpi::ranks{});
    rc::output_options options = test::physical_options();

    void same_files() const {
        const auto write_all = [&](const std::string& stem, const auto& flow) {
            rc::write_npy(stem + ".npy", flow, options);
            rc::write_csv(stem + ".csv", flow, options);
            rc::write_wall_csv(stem + ".wall", flow, rc::samples_on_obstacle(flow, 0));
            rc::save_checkpoint(stem + ".checkpoint", flow);
        };
        write_all(own / "12:30", whole);
        write_all(shared + "12:30", part);
        for (const char* name : {"12:30.npy", "12:30.csv", "12:30.wall", "12:30.checkpoint"}) {
            expect(contents_of(shared + name) == contents_of(own / name), name);
        }
    }

    void long_and_relative_names() {
        const std::string long_name = shared + std::string(240, 'n');
        rc::save_checkpoint(long_name, part);
        rc::load_checkpoint(long_name, part);
        expect(contents_of(long_name) == contents_of(own / "12:30.checkpoint"), "a long name");

        const std::filesystem::path before = std::filesystem::current_path();
        std::filesystem::current_path(shared);
        rc::write_npy("ufs:run.npy", part, options);
        std::filesystem::current_path(before);
        expect(contents_of(shared + "ufs:run.npy") == contents_of(own / "12:30.npy"), "a name like a prefix");
    }

    void pieces_of_the_image() const {
        const std::vector<std::string> all = arrays_of(rc::write_vtk(own / "a.vti", whole, options));
        const std::string written = rc::write_vtk(shared + "a.vti", part, options);
        rc::vtk_series{shared + "s.pvd"}.write(part);
        const std::string ending = ranks > 1 ? ".pvti" : ".vti";
        expect(written == shared + "a" + ending, "the name written");
        expect(contents_of(shared + "s.pvd").find("\"s_00000013" + ending) != std::string::npos,
               "the series");
        const int first = part.first_row();
        const int last = std::min(part.end_row(), 26);
        const std::string name = ranks > 1 ? rc::detail::text({"a_", rank, "of", ranks, ".vti"}) : "a.vti";
        const std::string piece = rc::detail::text({"<Piece Extent=\"0 10 ", first, " ", last, " 0 0\""});
        expect(contents_of(shared + name).find(piece) != std::string::npos, "the piece's extent");
        expect(ranks == 1 || contents_of(written).find(piece + " Source=\"" + name) != std::string::npos,
               "the index");
        const std::vector<std::string> mine = arrays_of(shared + name);
        expect(mine.size() == 7, "the count of arrays");
        for (std::size_t k = 0; k < mine.size(); ++k) {
            const std::size_t row = all[k].size() / 27;
            expect(mine[k] == all[k].substr(first * row, (last + 1 - first) * row), "an array of the piece");
        }
    }

    void resume_on_fewer_ranks() const {
        rc::save_checkpoint(shared + "saved", part);
        auto unbroken = started();
        unbroken.run(20);
        for (int count = 1; count <= ranks; ++count) {
            MPI_Comm some = MPI_COMM_NULL;
            MPI_Comm_split(MPI_COMM_WORLD, rank / count, rank, &some);
            auto resumed = channel.make(rc::mpi::ranks{some});
            MPI_Comm_free(&some);
            rc::load_checkpoint(shared + "saved", resumed);
            const auto spin = [&](int i, int j) {
                return rc::vorticity(resumed, i, j) - rc::vorticity(whole, i, j);
            };
            expect(test::difference_of_flows(resumed, whole) + test::worst(resumed, spin) == 0,
                   "the fields after loading");
            resumed.run(20);
            expect(test::same_bits(resumed, unbroken), "the resumed run");
        }
    }

    void resume_with_no_slip() const {
        const auto made = [](const auto&... processes) {
            const rc::no_slip wall;
            return rc::stepper{rc::grid{11, 41}, rc::mrt<>{}, rc::left_right(wall, wall),
                               rc::obstacle{rc::circle({5.2, 20.1}, 3.3), wall}, processes...};
        };
        auto unbroken = made();
        auto saved = made(rc::mpi::ranks{});
        for (auto* const flow : {&unbroken, &saved}) {
            flow->initialize(test::rough_state);
            flow->run(13);
        }
        rc::save_checkpoint(own / "no_slip", unbroken);
        rc::save_checkpoint(shared + "no_slip", saved);
        expect(contents_of(shared + "no_slip") == contents_of(own / "no_slip"), "the file with no_slip");
        auto resumed = made(rc::mpi::ranks{});
        rc::load_checkpoint(shared + "no_slip", resumed);
        resumed.run(20);
        unbroken.run(20);
        expect(test::same_bits(resumed, unbroken), "the resumed run with no_slip");
    }

    /// Each fault shows on the last rank alone.
    void errors_reach_all() {
        const std::string good = contents_of(shared + "saved");
        if (rank == 0) {
            test::put_file(shared + "altered",
                           std::string{good}.replace(220 + 26 * (11 * 72 + 22), 3, "???"));
        }
        MPI_Barrier(MPI_COMM_WORLD);
        part.run(1);
        whole.run(1);
        expect_file_error("row 26", [&] { rc::load_checkpoint(shared + "altered", part); });
        expect_file_error("No such file", [&] { rc::load_checkpoint(shared + "none", part); });
        expect(test::same_bits(part, whole), "the flow after a refusal");
        expect_file_error("none/a.npy", [&] { rc::write_npy(shared + "none/a.npy", part); });
        expect_file_error("none/a.", [&] { rc::write_vtk(shared + "none/a.vti", part); });

        const rc::output_options failing{
            .extra = {{"f", [](int, int j) { return j < 26 ? 0.0 : throw rc::file_error("mine"); }}}};
        const std::string first_piece =
            shared + (ranks > 1 ? rc::detail::text({"a_0of", ranks, ".vti"}) : "a.vti");
        const std::string before = contents_of(first_piece);
        expect_file_error("mine", [&] { rc::write_vtk(shared + "a.vti", part, failing); });
        expect_file_error("mine", [&] { rc::write_csv(shared + "a.csv", part, failing); });
        expect(contents_of(first_piece) == before, "the first piece after a failure");

        rc::detail::engine_of(part).restore(1,
                                            [](int j, double* row) { row[0] = j == 26 ? std::nan("") : 0; });
        expect_file_error("diverged", [&] { rc::save_checkpoint(shared + "saved", part); });
        expect(contents_of(shared + "saved") == good, "the checkpoint after a failure");
    }
};

}  // namespace

int main() {
    const rc::mpi::session session;
    rc::detail::mpi_partition world{MPI_COMM_WORLD};
    const test::scratch folder;
    std::string shared = folder / "";
    world.broadcast(shared, 0);
    files_test files{world.rank(), world.size(), shared};
    files.same_files();
    files.long_and_relative_names();
    files.pieces_of_the_image();
    files.resume_on_fewer_ranks();
    files.resume_with_no_slip();
    files.errors_reach_all();
    MPI_Barrier(MPI_COMM_WORLD);
    return failures == 0 ? 0 : 1;
}
