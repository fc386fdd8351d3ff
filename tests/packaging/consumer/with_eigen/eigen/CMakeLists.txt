# Stands in for Eigen's download: its targets, over the system's headers.
add_library(eigen INTERFACE)
add_library(Eigen3::Eigen ALIAS eigen)
target_include_directories(eigen INTERFACE /usr/include/eigen3)
target_compile_definitions(eigen INTERFACE IS_OWN_EIGEN)
