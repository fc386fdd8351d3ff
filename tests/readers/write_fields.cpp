// Writes the files that check.py reads back, into the folder given.

#include "io/support.hpp"

namespace rc = ricochet;

int main(int count, char** arguments) {
    if (count != 2) {
        return 2;
    }
    const std::string folder = std::string{arguments[1]} + "/";
    auto flow = test::kept_case{}.make();
    flow.initialize(test::quadratic_state);
    const auto write_all = [&](const std::string& stem, const rc::output_options& options) {
        rc::write_vtk(folder + stem + ".vti", flow, options);
        rc::write_vtk(folder + stem + ".pvti", flow, options);
        rc::write_npy(folder + stem + ".npy", flow, options);
        rc::write_csv(folder + stem + ".csv", flow, options);
    };
    write_all("lattice", {});
    write_all("physical", test::physical_options());

    // This is how tests/data/version_1.checkpoint was made: the same state, dated step 7.
    auto dated = test::kept_case{}.make();
    rc::detail::engine_of(dated).restore(
        7, [&](int j, double* row) { rc::detail::engine_of(flow).read_row(j, row); });
    rc::save_checkpoint(folder + "today.checkpoint", dated);

    const rc::vtk_series series{folder + "a&b.pvd", test::physical_options()};
    series.write(flow);
    flow.run(7, 4, [&] { series.write(flow); });
    series.write(flow);
    return 0;
}
