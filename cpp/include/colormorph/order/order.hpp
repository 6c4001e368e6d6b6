// What an order is, and the type that holds any of them.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>
#include <span>
#include <string>
#include <tuple>
#include <utility>

#include "colormorph/color/measure.hpp"
#include "colormorph/order/ranked_codec.hpp"

namespace colormorph {

/// An order of your own. `key(color)` gives a `double` or a `std::array` of them, compared in
/// turn; the colour's own channels settle what is left. `color` holds the pixel's channels in
/// their own units, or its coordinates in the policy's `space` if it has such a member.
template <class Policy>
concept ColorOrder =
    requires(const Policy& policy, std::span<const double> color) { policy.key(color); };

namespace detail {

/// A total order of the library's. It may learn from the images that it is given.
template <class Policy>
concept CascadeOrder = requires(const Policy& policy, const Images& images, Context context) {
  { policy.cascade(images, context) } -> std::same_as<Cascade>;
};

/// An order that gives several keys per pixel, and so is not total.
template <class Policy>
concept MarginalOrder = requires(const Policy& policy, const Images& images) {
  { policy.codec(images) } -> std::same_as<CodecPtr>;
};

template <class Policy>
Space own_space(const Policy& policy) {
  if constexpr (requires { Space{policy.space}; }) {
    return policy.space;
  } else {
    return Space::rgb;
  }
}

/// The policy's own measure, or else the Euclidean one of its space.
template <class Policy>
Measure own_measure(const Policy& policy, const PixelFormat& format) {
  if constexpr (requires { policy.measure(format); }) {
    return policy.measure(format);
  } else {
    return {own_space(policy)};
  }
}

inline std::array<double, 1> as_array(double key) { return {key}; }
template <std::size_t N>
std::array<double, N> as_array(const std::array<double, N>& key) {
  return key;
}

template <ColorOrder Policy>
Cascade key_cascade(const Policy& policy, const PixelFormat& format) {
  using Keys = decltype(as_array(policy.key(std::span<const double>{})));
  Cascade cascade;
  for (std::size_t k = 0; k < std::tuple_size_v<Keys>; ++k) {
    cascade.names.push_back("key " + std::to_string(k));
  }
  cascade.evaluate = [policy, format](const std::byte* pixels, Index count, double* out) {
    const Space space = own_space(policy);
    ColorBlock block(format, space, component_count(format, space), count);
    block.read(pixels, count);
    std::vector<double> color(static_cast<std::size_t>(block.components()));
    for (Index i = 0; i < count; ++i) {
      for (int k = 0; k < block.components(); ++k) color.data()[k] = block[k][i];
      Index at = i;
      for (const double value : as_array(policy.key(std::span<const double>(color)))) {
        out[std::exchange(at, at + count)] = value;
      }
    }
  };
  return cascade;
}

struct Access;

}  // namespace detail

/// Any total order, or `Marginal`. Operators take one of these, so pass them the policy itself.
class Order {
 public:
  template <class Policy>
    requires ColorOrder<Policy> || detail::CascadeOrder<Policy> || detail::MarginalOrder<Policy>
  Order(const Policy& policy)
      : measure_([policy](const PixelFormat& f) { return detail::own_measure(policy, f); }) {
    if constexpr (detail::MarginalOrder<Policy>) {
      total_ = false;
      cascade_ = [policy](const detail::Images&, const Context&) {
        return detail::Cascade{.packed = std::bind_front(&Policy::codec, policy)};
      };
    } else if constexpr (detail::CascadeOrder<Policy>) {
      cascade_ = std::bind_front(&Policy::cascade, policy);
    } else {
      cascade_ = [policy](const detail::Images& images, const Context&) {
        return detail::key_cascade(policy, images[0].format());
      };
    }
  }

  /// False for `Marginal`.
  bool total() const { return total_; }

  /// The measure that residues take by default, for pixels of this format.
  Measure measure(const PixelFormat& format) const { return measure_(format); }

 private:
  friend struct detail::Access;

  std::function<Measure(const PixelFormat&)> measure_;
  std::function<detail::Cascade(const detail::Images&, const Context&)> cascade_;
  bool total_ = true;
};

namespace detail {

/// The library's way into an `Order`. An order that learns is fitted to the images `fit_to`. They
/// must be `VisibleColors`, or it would learn from the colours that transparent pixels hide.
struct Access {
  static Cascade cascade(const Order& order, const Images& fit_to, const Context& context) {
    require(order.total(), "this needs a total order, such as Luminance; Marginal is not one");
    return keying(order, fit_to, context);
  }

  /// All that is needed to make keys, under any order. A marginal one has only packed keys.
  static Cascade keying(const Order& order, const Images& fit_to, const Context& context) {
    return order.cascade_(fit_to, context);
  }
};

/// The keys of images that hide no colours.
inline CodecPtr codec_of_visible(const Cascade& cascade, const Images& images,
                                 const Context& context) {
  if (cascade.packed) return cascade.packed(images);
  return ranked_codec(images, cascade, context);
}

/// The keys of one or more images under an order, which is fitted to the last if it learns.
inline CodecPtr make_codec(const Order& order, const Images& images, const Context& context) {
  std::vector<VisibleColors> owners;
  Images visible;
  for (const ImageView& image : images) {
    require_alike(images[0], image);
    visible.push_back(owners.emplace_back(image, context).view());
  }
  const Cascade cascade = Access::keying(order, {visible.back()}, context.without_progress());
  CodecPtr codec = codec_of_visible(cascade, visible, context);
  if (!has_opacity(images[0].format())) return codec;
  // The codec reads the copies, so they last as long as it does.
  const auto both =
      std::make_shared<std::pair<std::vector<VisibleColors>, CodecPtr>>(std::move(owners), codec);
  return {both, codec.get()};
}

inline CodecPtr make_codec(const Order& order, const ImageView& image, const Context& context) {
  return make_codec(order, Images{image}, context);
}

}  // namespace detail
}  // namespace colormorph
