#pragma once

// The documented path of `fields_of`.

#include <ricochet/platform/hide_macros.inc>

#include <ricochet/analysis/needs_eigen.hpp>
#include <ricochet/measure/fields.hpp>

#include <ricochet/platform/restore_macros.inc>
