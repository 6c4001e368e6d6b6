// The terms of all the pairs of pixels in a block of an image, as rounded integers, laid out as the
// tables of summed_area.hpp.
//
// The term of a pair (p, q), where p comes first in raster order, is needed twice: in the later
// half of the table of p, and in the earlier half of that of q. Image rows are taken in order, and
// only later halves are computed. Each term is then kept in a ring buffer until the row of q is
// reached. Where the ring buffers would be too large, both halves are computed, for a few pixels at
// a time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <optional>
#include <vector>

#include "colormorph/core/absent.hpp"
#include "colormorph/core/shuffle.hpp"
#include "colormorph/window/batch_builder.hpp"
#include "colormorph/window/summed_area.hpp"

namespace colormorph::detail::windows {

/// Whether the row of `p` passes through the box.
constexpr bool has_row(const Box& box, const Offset& p) {
  return box.low.z <= p.z && p.z <= box.high.z && box.low.y <= p.y && p.y <= box.high.y;
}

/// Room for `size` values, none uninitialised: each is zero or is left from an earlier use.
template <class T>
T* grow_initialized(Buffer<T>& memory, Index size) {
  if (size > memory.size()) {
    memory.grow(size);
    std::fill(memory.begin(), memory.end(), T{});
  }
  return memory.data();
}

inline bool has_absent(const ImageView& image) {
  const Shape& shape = image.shape();
  for (Index r = 0; image.masked() && r < shape.rows(); ++r) {
    const std::uint8_t* valid = image.valid_at({r / shape.height, r % shape.height, 0});
    if (std::memchr(valid, 0, static_cast<std::size_t>(shape.width)) != nullptr) return true;
  }
  return false;
}

/// Gives colours 32-bit labels, so that SIMD code can carry and compare them. A pixel of up to four
/// bytes is its own label. Longer ones are numbered through a hash table. A colour that a collision
/// pushed out gets a second label; it then ties with itself, which costs time but no accuracy.
class ColorLabels {
 public:
  void reset(Index bytes) {
    palette_.clear();
    if (bytes > 4) {
      hash_table_.assign(kHashSlots, 0);
    } else if (bytes != bytes_) {
      std::vector<int> sequence(static_cast<std::size_t>(bytes));
      std::iota(sequence.begin(), sequence.end(), 0);
      shuffle_.emplace(sequence);
    }
    bytes_ = bytes;
  }

  /// Writes the labels of some pixels. Those that lie `ahead` bytes further on may be prefetched.
  void encode(const std::byte* pixels, Index count, Index ahead, std::uint32_t* labels) {
    if (shuffle_) return shuffle_->widen(pixels, count, labels, SameWord{}, ahead);
    for (Index i = 0; i < count; ++i, pixels += bytes_) {
      std::uint32_t& known = hash_table_[hash_slot(pixels, bytes_)];
      if (palette_.empty() || !same_bytes(palette_[known], pixels, bytes_)) {
        known = static_cast<std::uint32_t>(palette_.size());
        palette_.push_back(pixels);
      }
      labels[i] = known;
    }
  }

  /// A label that no colour has, as in an empty window, gives any pixel.
  void decode(const std::uint32_t* labels, Index count, std::byte* pixels) const {
    if (shuffle_) return shuffle_->narrow(labels, count, pixels);
    for (Index i = 0; i < count; ++i, pixels += bytes_) {
      if (labels[i] < palette_.size()) copy_bytes(pixels, palette_[labels[i]], bytes_);
    }
  }

 private:
  Index bytes_ = 0;
  std::optional<ByteShuffle> shuffle_;
  std::vector<const std::byte*> palette_;
  std::vector<std::uint32_t> hash_table_;
};

/// The terms within a *region*: the pixels that a block's windows cover. Columns count from the
/// region's left edge. A pair with a pixel outside the image or absent has the term 0.
class TermCache {
 public:
  /// Reads `inside`, the part of `region` that lies in `source`.
  void load(const PairwiseRule& rule, const TableLayout& table, const ImageView& source,
            const Box& region, const Box& inside, const Context& context) {
    rule_ = &rule;
    layout_ = &table;
    inside_ = inside;
    height_ = std::max(inside.size().y, table.extent.y);
    first_ = inside.low.x - region.low.x;
    last_ = first_ + inside.size().x;
    clipped_ = inside.size().x != region.size().x;
    pad_ = round_up(table.extent.x, 16);
    pitch_ = round_up(region.size().x, kTableLanes) + pad_;
    read(source, context);
    read_mask(source);

    rings_.assign(1, 1);
    for (Index row = table.rows / 2; row < table.rows; ++row) {
      rings_.push_back(rings_.back() + slots(row) * table.columns);
    }
    reuses_ = rings_.back() * pitch_ <= kMostCached;
    const Index size = reuses_ ? rings_.back() * pitch_ : (table.entries() + 1) * kTableLanes;
    terms_ = term_memory_.filled(size + pad_, 0) + pad_;
    entries_.resize(static_cast<std::size_t>(table.entries()));
  }

  const TableLayout& layout() const { return *layout_; }
  /// The columns that lie in the image.
  Index first() const { return first_; }
  Index last() const { return last_; }

  /// Whether the ring buffers are in use. The earlier half of a table then holds terms in which
  /// this pixel is the second of the pair, and `find` must be given whole rows, in raster order.
  /// Otherwise it takes `kTableLanes` pixels at a time.
  bool reuses() const { return reuses_; }

  /// All ones for each valid pixel of a row, and else 0; or null if the region has no absent pixel.
  const std::int32_t* mask_of(const Offset& p) const {
    return mask_ ? mask_ + start_of(p) : nullptr;
  }

  const ColorLabels& labels() const { return labels_; }
  const std::uint32_t* labels_of(const Offset& p) const { return label_rows_ + start_of(p); }

  /// The terms of each entry of the table, for the columns from `begin` to `end` of a row.
  const std::int32_t* const* find(const Offset& p, Index begin, Index end, const Context& context) {
    const Index rows = layout_->rows;
    const Index columns = layout_->columns;
    for (Index row = 0; row < rows; ++row) {
      const Offset other = p + layout_->row_offsets.data()[row];
      const Index start = row * columns;
      const std::int32_t** entry = entries_.data() + start;
      std::fill_n(entry, columns, terms_);
      if (!has_row(inside_, other)) continue;
      if (!reuses_) context.check();
      std::int32_t* terms = terms_ + (start + 1) * kTableLanes;
      if (reuses_) terms = (row >= rows / 2 ? ring(row, p) : ring(rows - 1 - row, other)) + begin;
      const Index own = start_of(p);
      const Index partner = start_of(other);
      const Index kept = reuses_ ? rows * columns / 2 - start : 0;
      const Index step = reuses_ ? pitch_ : kTableLanes;
      const std::uint8_t* used = layout_->used.data() + start;
      for (Index column = 0, dx = -(columns / 2); column < columns; ++column, ++dx) {
        if (used[column] == 0) continue;
        if (column < kept) {
          // The earlier pixel computed this term, at the opposite offset.
          entry[column] = terms + (columns - 1 - column) * step + dx;
          continue;
        }
        std::int32_t* computed = terms + column * step;
        entry[column] = computed;
        compute(own + begin, partner + begin + dx, end - begin, computed);
        if (mask_ != nullptr)
          clear_absent(own + begin, partner + begin + dx, end - begin, computed);
        if (!clipped_) continue;
        // Clear the pairs that have a pixel beyond the image's left or right edge.
        const auto at = [&](Index x) { return computed + std::clamp(x, begin, end) - begin; };
        std::fill(computed, at(std::max(first_, first_ - dx)), 0);
        std::fill(at(std::min(last_, last_ - dx)), at(end), 0);
      }
    }
    return entries_.data();
  }

 private:
  /// Ring buffers of more terms than this leave the cache, and are no faster than computing twice.
  static constexpr Index kMostCached = Index{1} << 21;

  Index start_of(const Offset& p) const {
    return ((p.z - inside_.low.z) * inside_.size().y + p.y - inside_.low.y) * pitch_;
  }

  /// Each row of the table has a ring buffer, with a slot for each image row from that of a pair's
  /// first pixel to that of its second.
  Index slots(Index row) const {
    const Offset& down = layout_->row_offsets.data()[row];
    return down.z * height_ + down.y + 1;
  }
  std::int32_t* ring(Index row, const Offset& owner) const {
    // A 32-bit division is much faster than a 64-bit one.
    const Index line = (owner.z - inside_.low.z) * height_ + owner.y - inside_.low.y;
    const Index slot = static_cast<std::uint32_t>(line) % static_cast<std::uint32_t>(slots(row));
    return terms_ + (rings_.data()[row - layout_->rows / 2] + slot * layout_->columns) * pitch_;
  }

  /// Reads the components and labels, and sets the scale at which no score exceeds `kScoreLimit`.
  void read(const ImageView& source, const Context& context) {
    const PixelFormat& format = rule_->format();
    const Offset size = inside_.size();
    const Index plane = size.z * size.y * pitch_ + pad_;
    const bool narrow = size_of(format.dtype) <= 2 && !is_signed(format.dtype);
    const bool fits = narrow && format.channels == 3 && holds_rgb(format.space);
    float_terms_ = fits ? rule_->float_terms() : nullptr;
    if (float_terms_ != nullptr) {
      floats_ = {grow_initialized(float_memory_, 3 * plane) + pad_, plane};
    } else {
      doubles_ = {grow_initialized(double_memory_, rule_->components() * plane) + pad_, plane};
    }
    label_rows_ = grow_initialized(label_memory_, plane + kTableLanes);
    labels_.reset(format.bytes());

    Rows<const double> origin;
    double span = float_terms_ != nullptr ? rgb_scale(format) : 0;
    for (Offset p = inside_.low; p.z <= inside_.high.z; ++p.z) {
      for (p.y = inside_.low.y; p.y <= inside_.high.y; ++p.y) {
        const Index at = start_of(p) + first_;
        labels_.encode(source.at(p), size.x, 2 * source.strides().row, label_rows_ + at);
        if (float_terms_ != nullptr) {
          read_floats(as<std::uint16_t>(source.at(p)), label_rows_ + at, size.x,
                      floats_.shifted(at));
          continue;
        }
        const std::byte* pixels = valid_pixels(source, {p, size.x}, row_);
        if (pixels == nullptr) continue;
        rule_->read_components(pixels, size.x, doubles_.shifted(at));
        if (origin.first == nullptr) origin = doubles_.shifted(at);
        span = std::max(span, 2 * largest_difference(doubles_.shifted(at), size.x, origin));
        context.check();
      }
    }
    term_limit_ = kScoreLimit / static_cast<double>(layout_->shifts.size());
    gain_ = term_limit_ / std::max(rule_->bound(span), 1e-200);
  }

  void read_mask(const ImageView& source) {
    mask_ = nullptr;
    if (!has_absent(crop(source, inside_))) return;
    const Shape shape = shape_of(inside_);
    mask_ = mask_memory_.filled(shape.rows() * pitch_ + 2 * pad_, 0) + pad_;
    for (Index r = 0; r < shape.rows(); ++r) {
      const std::uint8_t* valid =
          source.valid_at(inside_.low + Offset{r / shape.height, r % shape.height, 0});
      std::transform(valid, valid + shape.width, mask_ + r * pitch_ + first_,
                     [](std::uint8_t v) { return v != 0 ? -1 : 0; });
    }
  }

  void clear_absent(Index a, Index b, Index count, std::int32_t* terms) const {
    vectorized([=, first = mask_ + a, second = mask_ + b]() COLORMORPH_DETAIL_KERNEL {
      COLORMORPH_DETAIL_INDEPENDENT
      for (Index i = 0; i < count; ++i) terms[i] &= first[i] & second[i];
    });
  }

  /// Three channels as float32. Those of 8 bits are taken from their labels, which hold them.
  void read_floats(const std::uint16_t* samples, const std::uint32_t* labels, Index count,
                   Rows<float> out) const {
    vectorized([=, wide = rule_->format().dtype == DType::uint16]() COLORMORPH_DETAIL_KERNEL {
      const auto convert = [&](auto sample) COLORMORPH_DETAIL_KERNEL {
        COLORMORPH_DETAIL_INDEPENDENT
        for (Index i = 0; i < count; ++i) {
          for (int k = 0; k < 3; ++k) out[k][i] = static_cast<float>(sample(i, k));
        }
      };
      if (wide) return convert([&](Index i, int k) { return samples[3 * i + k]; });
      convert([&](Index i, int k) { return static_cast<int>(labels[i] >> (8 * k) & 0xff); });
    });
  }

  /// The greatest difference in any component between these pixels and one other.
  double largest_difference(Rows<const double> planes, Index count,
                            Rows<const double> origin) const {
    std::int64_t result = 0;  // Doubles without a sign order as their bits do.
    vectorized([=, &result, components = rule_->components()]() COLORMORPH_DETAIL_KERNEL {
      std::int64_t most = 0;
      for (int k = 0; k < components; ++k) {
        for (Index i = 0; i < count; ++i) {
          most = std::max(most, std::bit_cast<std::int64_t>(std::abs(planes[k][i] - *origin[k])));
        }
      }
      result = most;
    });
    return std::bit_cast<double>(result);
  }

  void compute(Index a, Index b, Index count, std::int32_t* out) {
    if (float_terms_)
      return float_terms_(floats_.shifted(a), floats_.shifted(b), count, gain_, out);
    double* exact = exact_.grow(count);
    rule_->terms(doubles_.shifted(a), doubles_.shifted(b), count, exact, spare_);
    // Absent rows and the padding between rows hold numbers from earlier blocks, whose terms may be
    // too large to convert. They are never used.
    vectorized([=, gain = gain_, limit = 2 * term_limit_]() COLORMORPH_DETAIL_KERNEL {
      for (Index i = 0; i < count; ++i) {
        const double term = exact[i] * gain;
        out[i] = static_cast<std::int32_t>(std::abs(term) < limit ? term : 0);
      }
    });
  }

  const PairwiseRule* rule_ = nullptr;
  const TableLayout* layout_ = nullptr;
  PairwiseRule::FloatTerms float_terms_ = nullptr;
  Box inside_;
  Index height_ = 0;
  Index first_ = 0;
  Index last_ = 0;
  Index pad_ = 0;
  Index pitch_ = 0;
  bool clipped_ = false;
  bool reuses_ = false;
  double term_limit_ = 0;
  double gain_ = 1;

  ColorLabels labels_;
  std::uint32_t* label_rows_ = nullptr;
  std::int32_t* mask_ = nullptr;
  Rows<float> floats_;
  Rows<double> doubles_;
  std::int32_t* terms_ = nullptr;  // Starts with a row of zeros.
  std::vector<Index> rings_;       // Where each ring buffer starts, in rows of `pitch_`.
  std::vector<const std::int32_t*> entries_;

  Buffer<std::uint32_t> label_memory_;
  Buffer<std::int32_t> mask_memory_;
  Buffer<std::byte> row_;
  Buffer<float> float_memory_;
  Buffer<double> double_memory_;
  Buffer<double> exact_;
  Buffer<double> spare_;
  Buffer<std::int32_t> term_memory_;
};

}  // namespace colormorph::detail::windows
