// The rest of the CMake target ricochet::compiled: what a plain channel does not need.

#include <ricochet/ricochet.hpp>

namespace ricochet::detail {

template obstacle_linker<float> link_obstacles<float>;
template obstacle_linker<double> link_obstacles<double>;

template std::unique_ptr<halo> exchange_halo(flow_state<float>&, const boundaries<float>&, partition&);
template std::unique_ptr<halo> exchange_halo(flow_state<double>&, const boundaries<double>&, partition&);

template memory_maker<float> make_quiet_side<float>;
template memory_maker<double> make_quiet_side<double>;

template surface_load load_on_boundary(engine<float>&, findings&, int, vec2);
template surface_load load_on_boundary(engine<double>&, findings&, int, vec2);

template void save_engine(const std::string&, const engine<float>&);
template void save_engine(const std::string&, const engine<double>&);
template void load_engine(const std::string&, engine<float>&);
template void load_engine(const std::string&, engine<double>&);

}  // namespace ricochet::detail
