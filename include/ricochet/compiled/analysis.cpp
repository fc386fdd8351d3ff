// The eigenvalue solver of the stability analysis, for the CMake target ricochet::compiled.

#if __has_include(<Eigen/Core>)

#include <ricochet/analysis/dominant_mode.hpp>

namespace ricochet::detail {

template eigenpair dominant_mode(Eigen::MatrixXcd, bool);

}  // namespace ricochet::detail

#endif
