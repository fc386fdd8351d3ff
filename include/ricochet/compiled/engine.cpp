// The library behind the CMake target ricochet::compiled: all that depends on the precision alone.
// A program that defines RICOCHET_COMPILED and links this compiles only its own loops.

#include <ricochet/ricochet.hpp>

namespace ricochet::detail {

template class engine<float>;
template class engine<double>;

template std::unique_ptr<obstacle_set<float>> link_obstacles(scene<float>&,
                                                             const std::vector<obstacle_rule<float>>&,
                                                             const side_flags&);
template std::unique_ptr<obstacle_set<double>> link_obstacles(scene<double>&,
                                                              const std::vector<obstacle_rule<double>>&,
                                                              const side_flags&);

template std::unique_ptr<inflow_guard> guard_inflow(const scene<float>&, const boundaries<float>&,
                                                    const mass_keeper<float>&, partition&);
template std::unique_ptr<inflow_guard> guard_inflow(const scene<double>&, const boundaries<double>&,
                                                    const mass_keeper<double>&, partition&);

template std::unique_ptr<halo> exchange_halo(scene<float>&, const boundaries<float>&, partition&);
template std::unique_ptr<halo> exchange_halo(scene<double>&, const boundaries<double>&, partition&);

template std::unique_ptr<quiet_set<float>> link_quiet_side(const scene<float>&, const side_links<float>&);
template std::unique_ptr<quiet_set<double>> link_quiet_side(const scene<double>&, const side_links<double>&);

template std::vector<std::string> warnings_of(const engine<float>&);
template std::vector<std::string> warnings_of(const engine<double>&);

template surface_load load_on_boundary(engine<float>&, int, vec2);
template surface_load load_on_boundary(engine<double>&, int, vec2);

template steady_result solve_steady_on(engine<float>&, const steady_options&);
template steady_result solve_steady_on(engine<double>&, const steady_options&);

template void save_engine(const std::string&, const engine<float>&);
template void save_engine(const std::string&, const engine<double>&);
template void load_engine(const std::string&, engine<float>&);
template void load_engine(const std::string&, engine<double>&);

}  // namespace ricochet::detail
