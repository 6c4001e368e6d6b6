// Which component of an order settles the comparisons of a dilation (Aptoula and Lefèvre 2008,
// table 1 and fig. 10d). In each window the greatest colour so far meets each next pixel, in the
// raster order of the image.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <mutex>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "colormorph/core/neighborhood.hpp"
#include "colormorph/lattice/lattice.hpp"
#include "colormorph/order/border.hpp"
#include "colormorph/order/luminance.hpp"
#include "colormorph/order/order.hpp"
#include "colormorph/order/planes.hpp"

namespace colormorph {
namespace detail {

class Decisions {
 public:
  Decisions(const ImageView& image, const Footprint& footprint, const Order& order,
            const Context& context)
      : image_(image) {
    const PixelFormat& format = image.format();
    const VisibleColors visible(image, context);
    ImageView view = visible.view();
    Cascade cascade = Access::cascade(order, {view}, context.without_progress());
    if (image.border() != BorderMode::ignore && image.shape().pixels() > 0) {
      const Offset reach = dilate(footprint)[0].reach();
      view = padded_.emplace(view, Box{-reach, reach}, context).view();
      cascade = padded_cascade(cascade, image.border(), {-reach, reach}, context);
      origin_ = reach;
    }
    offsets_ = dilate(footprint)[0].window(view.shape()).offsets();
    codec_ = ranked_codec({view}, cascade, context.part(0, 0.6));
    ranks_ = encode_plane(*codec_, 0, 0, context.part(0.6, 0.7));
    view_ = with_mask_of(view, ranks_);

    leading_ = codec_->leading().format().channels - 1;
    for (Index k = 0; k < leading_; ++k)
      add(cascade.marker ? "marker" : "key " + std::to_string(k));
    for (const std::string& name : cascade.names) add(name);
    for (const int k : channel_sequence(format, cascade.priority)) {
      add(component_name(format, format.space, channel_of(format, k)));
    }

    const Words words(cascade, format);
    const Image palette = codec_->palette().colors(context.without_progress());
    named_ = words.named();
    words_ = Buffer<std::uint64_t>(palette.shape().width * named_);
    parallel_ranges(palette.shape().width, 4096, context.part(0.7, 1), [&](Index begin, Index end) {
      words.fill(palette.data() + begin * format.bytes(), end - begin, words.named(),
                 words_.data() + begin * named_);
    });
  }

  /// The components, in the order in which they are compared.
  const std::vector<std::string>& names() const { return names_; }

  /// Counts the comparisons of one window by component; the count of equalities comes last.
  void count(const Offset& pixel, Index* counts) const {
    Index best = -1;
    for (const Offset& offset : offsets_) {
      const Offset at = origin_ + pixel + offset;
      if (!inside(view_.shape(), at) || (view_.masked() && *view_.valid_at(at) == 0)) continue;
      const Index rank = *as<std::uint32_t>(view_.at(at));
      if (best >= 0) ++counts[rank == best ? std::ssize(names_) : deciding_component(rank, best)];
      best = std::max(best, rank);
    }
  }

  /// Runs `body(run)` over the valid pixels, with a chance to cancel that suits the window's size.
  void for_each_run(const Context& context, const std::function<void(const Run&)>& body) const {
    const Index step = std::max<Index>(1, (Index{1} << 20) / (std::ssize(offsets_) + 1));
    parallel_runs(image_.shape(), context, [&](const Run& run) {
      for (Index at = 0; at < run.count; at += step) {
        context.check();
        for_each_valid(image_, {run.start + Offset{0, 0, at}, std::min(step, run.count - at)},
                       std::cref(body));
      }
    });
  }

 private:
  /// A component may take several columns, such as a sum too wide for one.
  void add(const std::string& name) {
    const auto found = std::find(names_.begin(), names_.end(), name);
    components_.push_back(found - names_.begin());
    if (found == names_.end()) names_.push_back(name);
  }

  Index deciding_component(Index a, Index b) const {
    const auto* leading = codec_->leading().data<std::uint64_t>();
    for (Index k = 0; k < leading_; ++k) {
      if (leading[a * (leading_ + 1) + k] != leading[b * (leading_ + 1) + k])
        return components_.data()[k];
    }
    for (Index k = 0; k < named_; ++k) {
      if (words_[a * named_ + k] != words_[b * named_ + k]) return components_.data()[leading_ + k];
    }
    return std::ssize(names_);
  }

  ImageView image_;
  std::optional<PaddedImage> padded_;
  Offset origin_;  // Of the image, within the ranks.
  std::vector<Offset> offsets_;
  std::unique_ptr<const RankedCodec> codec_;
  Image ranks_;
  ImageView view_;  // The ranks, with their mask.
  Buffer<std::uint64_t> words_;
  Index leading_ = 0;
  Index named_ = 0;
  std::vector<std::string> names_;
  std::vector<Index> components_;
};

}  // namespace detail

/// The share of comparisons that each named component settles, in the order's own sequence, and
/// last the share named "equal". They sum to 1, unless there are no comparisons.
inline std::vector<std::pair<std::string, double>> decision_shares(const ImageView& image,
                                                                   const Footprint& footprint,
                                                                   const Order& order = Luminance{},
                                                                   const Context& context = {}) {
  using namespace detail;
  const Decisions decisions(image, footprint, order, context.part(0, 0.3));
  std::vector<Index> counts(decisions.names().size() + 1);
  std::mutex mutex;
  decisions.for_each_run(context.part(0.3, 1), [&](const Run& run) {
    std::vector<Index> own(counts.size());
    for (Index i = 0; i < run.count; ++i) decisions.count(run.start + Offset{0, 0, i}, own.data());
    const std::lock_guard lock(mutex);
    std::transform(own.begin(), own.end(), counts.begin(), counts.begin(), std::plus<>());
  });
  const Index total = std::max<Index>(1, std::accumulate(counts.begin(), counts.end(), Index{0}));
  std::vector<std::pair<std::string, double>> shares;
  shares.reserve(counts.size());
  for (std::size_t k = 0; k < counts.size(); ++k) {
    shares.emplace_back(k + 1 < counts.size() ? decisions.names()[k] : "equal",
                        static_cast<double>(counts[k]) / static_cast<double>(total));
  }
  return shares;
}

/// For each pixel, the share of its window's comparisons that the first component settles.
/// `out` has one channel of float or double.
inline void priority_map(const ImageView& image, const MutableImageView& out,
                         const Footprint& footprint, const Order& order = Luminance{},
                         const Context& context = {}) {
  using namespace detail;
  require_real_output(image, out, 1);
  const Decisions decisions(image, footprint, order, context.part(0, 0.3));
  decisions.for_each_run(context.part(0.3, 1), [&](const Run& run) {
    std::vector<Index> counts(decisions.names().size() + 1);
    Buffer<double> shares(run.count);
    for (Index i = 0; i < run.count; ++i) {
      std::fill(counts.begin(), counts.end(), 0);
      decisions.count(run.start + Offset{0, 0, i}, counts.data());
      const Index total = std::accumulate(counts.begin(), counts.end(), Index{0});
      shares[i] = static_cast<double>(counts[0]) / static_cast<double>(std::max<Index>(total, 1));
    }
    store_reals(shares.data(), run.count, out.format().dtype, out.at(run.start));
  });
  zero_absent(image, out, context);
}

}  // namespace colormorph
