// The library behind the CMake target ricochet::compiled: all that depends on the precision alone.
// A program that defines RICOCHET_COMPILED and links this compiles only its own loops.

#include <ricochet/ricochet.hpp>

namespace ricochet::detail {

template class engine<float>;
template class engine<double>;

template std::unique_ptr<inflow_guard> guard_inflow(const flow_state<float>&, const boundaries<float>&,
                                                    const mass_keeper<float>&, partition&);
template std::unique_ptr<inflow_guard> guard_inflow(const flow_state<double>&, const boundaries<double>&,
                                                    const mass_keeper<double>&, partition&);

template std::vector<std::string> warnings_of(engine<float>&);
template std::vector<std::string> warnings_of(engine<double>&);

template steady_result solve_steady_on(engine<float>&, findings&, const steady_options&);
template steady_result solve_steady_on(engine<double>&, findings&, const steady_options&);

}  // namespace ricochet::detail
