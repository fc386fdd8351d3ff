#pragma once

// `read_outline` alone.

#include <ricochet/platform/hide_macros.inc>

#include <ricochet/io/readers/outline.hpp>

#include <ricochet/platform/restore_macros.inc>
