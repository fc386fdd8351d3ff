#pragma once

// The whole library with its boundary analysis. The Catch2 matchers are apart, in analysis/matchers.hpp.

#include <ricochet/platform/hide_macros.inc>

#include <ricochet/analysis/choose.hpp>
#include <ricochet/analysis/closed_forms.hpp>
#include <ricochet/analysis/design.hpp>
#include <ricochet/analysis/expansion.hpp>
#include <ricochet/analysis/fields.hpp>
#include <ricochet/analysis/flows/convergence.hpp>
#include <ricochet/analysis/flows/exact_flows.hpp>
#include <ricochet/analysis/flows/flow_errors.hpp>
#include <ricochet/analysis/print.hpp>
#include <ricochet/analysis/series.hpp>
#include <ricochet/analysis/stability.hpp>
#include <ricochet/analysis/third_order.hpp>
#include <ricochet/ricochet.hpp>

#include <ricochet/platform/restore_macros.inc>
