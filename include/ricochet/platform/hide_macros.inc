// <windows.h> defines macros whose names the library uses for functions and variables. Each header of
// docs/api.md stands between this file and restore_macros.inc, so a program may include <windows.h> first.

#if defined(_WIN32)
#include <cstddef>  // first, because libstdc++ removes min and max for good, and its other headers rely on that

#pragma push_macro("min")
#undef min
#pragma push_macro("max")
#undef max
#pragma push_macro("near")
#undef near
#pragma push_macro("far")
#undef far
#pragma push_macro("small")
#undef small
#endif
