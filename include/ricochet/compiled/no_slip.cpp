// The part of the CMake target ricochet::compiled that `no_slip` needs.

#include <ricochet/ricochet.hpp>

namespace ricochet::detail {

template correction_maker<float> correct_by_squares<float>;
template correction_maker<double> correct_by_squares<double>;

}  // namespace ricochet::detail
