#pragma once

// Comes before any header of Eigen, to say what is missing.

#if !__has_include(<Eigen/Core>)
#error \
    "Ricochet's analysis needs Eigen 3.4: install it (Debian: libeigen3-dev), and run CMake again or add -I"
#endif
