// The rest of the CMake target ricochet::compiled: what a plain channel does not need.

#include <ricochet/ricochet.hpp>

namespace ricochet::detail {

template std::unique_ptr<obstacle_set<float>> link_obstacles(setting<float>&,
                                                             const std::vector<obstacle_rule<float>>&,
                                                             const openings&);
template std::unique_ptr<obstacle_set<double>> link_obstacles(setting<double>&,
                                                              const std::vector<obstacle_rule<double>>&,
                                                              const openings&);

template std::unique_ptr<halo> exchange_halo(scene<float>&, const boundaries<float>&, partition&);
template std::unique_ptr<halo> exchange_halo(scene<double>&, const boundaries<double>&, partition&);

template std::unique_ptr<quiet_set<float>> link_quiet_side(const setting<float>&, const side_links<float>&);
template std::unique_ptr<quiet_set<double>> link_quiet_side(const setting<double>&,
                                                            const side_links<double>&);

template surface_load load_on_boundary(engine<float>&, int, vec2);
template surface_load load_on_boundary(engine<double>&, int, vec2);

template void save_engine(const std::string&, const engine<float>&);
template void save_engine(const std::string&, const engine<double>&);
template void load_engine(const std::string&, engine<float>&);
template void load_engine(const std::string&, engine<double>&);

}  // namespace ricochet::detail
