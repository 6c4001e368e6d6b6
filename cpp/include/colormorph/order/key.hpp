// An order worked out for all of an image's distinct colours at once. For a function of one
// colour, write a `ColorOrder` instead.
#pragma once

#include <functional>

#include "colormorph/order/cascade.hpp"

namespace colormorph {

struct Key {
  /// From one row of distinct colours to one row of keys, of any sample type, whose channels are
  /// compared in turn. It is called once, on the calling thread.
  std::function<Image(const ImageView& colors)> function;

  detail::Cascade cascade(const detail::Images& /*images*/, const Context& /*context*/) const {
    detail::require(static_cast<bool>(function), "Key needs a function");
    detail::Cascade cascade;
    cascade.table = function;
    return cascade;
  }
};

}  // namespace colormorph
