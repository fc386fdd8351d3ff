#pragma once

// The library's version. The CMake package reads it from here.

namespace ricochet {

inline constexpr int version_major = 1;
inline constexpr int version_minor = 1;
inline constexpr int version_patch = 0;

}  // namespace ricochet
