#pragma once

// The documented path of `fields_of`.

#include <ricochet/measure/fields.hpp>
