// The channels' bits interleaved from the top (Chanussot and Lambert 1998): no channel rules.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "colormorph/order/cascade.hpp"

namespace colormorph {

/// For integer images only.
struct BitMixing {
  detail::Cascade cascade(const detail::Images& images, const Context& /*context*/) const {
    using namespace detail;
    const PixelFormat& format = images[0].format();
    require(!is_float(format.dtype),
            "BitMixing needs an integer image; convert it to uint8 or uint16 first");
    constexpr Index kBitsInColumn = 48;  // A double holds them exactly.
    Cascade cascade;
    cascade.names.assign(static_cast<std::size_t>(ceil_div(8 * format.bytes(), kBitsInColumn)),
                         "mixed bits");
    cascade.evaluate = [format](const std::byte* pixels, Index count, double* out) {
      visit_dtype(format.dtype, [&](auto sample) {
        for (Index i = 0; i < count; ++i) {
          const auto* color = as<decltype(sample)>(pixels) + i * format.channels;
          std::uint64_t mixed = 0;
          Index bits = 0;
          for (int bit = 8 * sizeof sample - 1; bit >= 0; --bit) {
            for (int k = 0; k < format.channels; ++k) {
              mixed =
                  mixed << 1 | (std::uint64_t{to_ordinal(color[channel_of(format, k)])} >> bit & 1);
              if (++bits % kBitsInColumn == 0 || (bit == 0 && k + 1 == format.channels)) {
                out[(bits - 1) / kBitsInColumn * count + i] = static_cast<double>(mixed);
                mixed = 0;
              }
            }
          }
        }
      });
    };
    return cascade;
  }
};

}  // namespace colormorph
