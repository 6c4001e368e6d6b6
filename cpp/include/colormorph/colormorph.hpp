// All of colormorph. Names in `colormorph::detail`, and members that take or give its types, are
// not for users and may change.
#pragma once

#include "colormorph/color/color.hpp"
#include "colormorph/color/convert.hpp"
#include "colormorph/core/footprints.hpp"
#include "colormorph/core/neighborhood.hpp"
#include "colormorph/flat/basic.hpp"
#include "colormorph/flat/filters.hpp"
#include "colormorph/flat/residues.hpp"
#include "colormorph/order/alpha_modulus.hpp"
#include "colormorph/order/bit_mixing.hpp"
#include "colormorph/order/distance.hpp"
#include "colormorph/order/key.hpp"
#include "colormorph/order/lexicographic.hpp"
#include "colormorph/order/luminance.hpp"
#include "colormorph/order/marginal.hpp"
#include "colormorph/order/marker.hpp"
#include "colormorph/order/principal_components.hpp"
#include "colormorph/order/quantized.hpp"
#include "colormorph/order/rank.hpp"
#include "colormorph/order/supervised.hpp"
