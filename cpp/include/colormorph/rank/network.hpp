// The k-th least key of a small window, by a network of comparisons between short rows of keys.
// network_design.hpp designs it for the window, and this file runs it as a program. The two usual
// medians have compiled networks instead, in square.hpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "colormorph/rank/network_design.hpp"
#include "colormorph/rank/square.hpp"

namespace colormorph::detail {

class RankNetwork {
 public:
  /// The network for these keys, unless it would cost more than `limit` for each pixel.
  static std::optional<RankNetwork> of(const RankWindow& window, const KeyFormat& keys,
                                       Index limit) {
    const Index bytes = keys.bytes * keys.words;
    const Index halo = (window.extent.x - 1) * keys.bytes;
    if (window.size == 0 || window.size * (bytes + 1) > kMostKeyBytes || 2 * halo > kRow) return {};
    if (const SquareMedian square = find_square_median(window, bytes))
      return RankNetwork(square, keys);
    const NetworkDesign design(window.offsets(), window.rank);
    const Index exchange = Index{active_isa() == Isa::baseline ? kBaselineExchange : kAvxExchange} *
                           (keys.bytes == 8 && active_isa() != Isa::avx512 ? 2 : 1);
    RankNetwork network(design, keys, halo);
    network.cost_ = std::ssize(design.exchanges()) * exchange * bytes / (kRow - halo);
    return network.cost_ <= limit ? std::optional(std::move(network)) : std::nullopt;
  }

  const KeyFormat& keys() const { return keys_; }
  /// Processor cycles for one pixel, as measured on x86-64.
  Index cost() const { return cost_; }

  /// Filters one channel of a region, as if no pixel were absent.
  void filter(const KeyTile& region, int channel, const KeyTile& out) const {
    if (square_ != nullptr) return square_(region.plane(channel), out.plane(channel));
    Buffer<std::byte> memory(slots_ * keys_.words * kSlot + kRow);
    std::fill(memory.begin(), memory.end(), std::byte{0});
    const Shape shape = out.plane(0).shape();
    const Index step = (kRow - halo_) / keys_.bytes;
    for (Offset at; at.z < shape.depth; ++at.z) {
      for (at.y = 0; at.y < shape.height; ++at.y) {
        for (at.x = 0; at.x < shape.width; at.x += step) {
          const Index bytes = std::min(step, shape.width - at.x) * keys_.bytes;
          for (const auto& [slot, offset] : inputs_) {
            for (int w = 0; w < keys_.words; ++w) {
              copy_bytes(memory.data() + slot + w * kSlot, region.at(at + offset, channel + w),
                         bytes + halo_);
            }
          }
          compare(memory.data());
          for (int w = 0; w < keys_.words; ++w) {
            copy_bytes(out.at(at, channel + w), memory.data() + result_ + w * kSlot, bytes);
          }
        }
      }
    }
  }

 private:
  static constexpr Index kMostKeyBytes = 1400;  // No network for a larger window is fast enough.
  // Cycles to exchange two rows. 64-bit keys take twice that where no instruction gives a minimum.
  static constexpr Index kBaselineExchange = 130;
  static constexpr Index kAvxExchange = 40;
  // In bytes. Each wire holds a row so short that the network works within the L1 cache. A
  // shifted row runs into the next slot, which spoils only the last `halo_` bytes of the result.
  static constexpr Index kRow = 512;
  static constexpr Index kSlot = kRow + kLine;

  /// An exchange, by the places of its rows in memory.
  struct Instruction {
    std::int32_t a;
    std::int32_t b;
    std::int32_t low;
    std::int32_t high;
  };

  RankNetwork(SquareMedian square, const KeyFormat& keys) : keys_(keys), square_(square) {}

  /// Gives each wire a slot, which is free again after the wire's last use.
  RankNetwork(const NetworkDesign& design, const KeyFormat& keys, Index halo)
      : keys_(keys), halo_(halo) {
    struct Wire {
      Index uses = 0;
      Index slot = 0;
    };
    std::vector<Wire> table(static_cast<std::size_t>(design.wires()));
    Wire* wires = table.data();
    ++wires[design.result().wire].uses;
    for (const Exchange& e : design.exchanges()) {
      ++wires[e.a.wire].uses;
      ++wires[e.b.wire].uses;
    }
    std::vector<Index> spare;
    const auto write = [&](Index wire) {
      if (wires[wire].uses == 0) return Index{0};  // The first slot takes what nothing reads.
      if (spare.empty()) spare.push_back(slots_++ * keys_.words * kSlot);
      wires[wire].slot = spare.back();
      spare.pop_back();
      return wires[wire].slot;
    };
    const auto read = [&](const WireTap& tap) {
      Wire& wire = wires[tap.wire];
      if (--wire.uses == 0) spare.push_back(wire.slot);
      return wire.slot + tap.shift * keys_.bytes;
    };
    for (const auto& [wire, offset] : design.inputs()) inputs_.emplace_back(write(wire), offset);
    const auto narrow = [](Index place) { return static_cast<std::int32_t>(place); };
    for (const Exchange& e : design.exchanges()) {
      program_.push_back(
          {narrow(read(e.a)), narrow(read(e.b)), narrow(write(e.low)), narrow(write(e.low + 1))});
    }
    result_ = read(design.result());
  }

  void compare(std::byte* memory) const {
    if (keys_.words == 1) {
      return visit_unsigned(keys_.bytes, [&](auto key) { run<decltype(key), 1>(memory); });
    }
    visit_words(keys_.words, [&](auto planes) { run<WideWord, decltype(planes)::value>(memory); });
  }

  template <class K, int Planes>
  void run(std::byte* memory) const {
    vectorized([memory, first = program_.data(), count = std::ssize(program_)](auto width)
                   COLORMORPH_DETAIL_KERNEL {
                     using V = typename Lanes<K, decltype(width)::value>::Vector;
                     for (Index i = 0; i < count; ++i) {
                       const Instruction e = first[i];
                       for (Index at = 0; at < kRow; at += Index{sizeof(V)})
                         exchange<V, Planes>(e, memory + at);
                     }
                   });
  }

  template <class V, int Planes>
  COLORMORPH_DETAIL_INLINE static void exchange(const Instruction& e, std::byte* memory) {
    V a[Planes];
    V b[Planes];
    V low[Planes];
    COLORMORPH_DETAIL_UNROLL
    for (int p = 0; p < Planes; ++p) {
      load_vector(memory + e.a + p * kSlot, a[p]);
      load_vector(memory + e.b + p * kSlot, b[p]);
      low[p] = a[p];
    }
    keep_better<Extremum::least>(low, b);
    keep_better<Extremum::greatest>(b, a);
    COLORMORPH_DETAIL_UNROLL
    for (int p = 0; p < Planes; ++p) {
      store_vector(low[p], memory + e.low + p * kSlot);
      store_vector(b[p], memory + e.high + p * kSlot);
    }
  }

  KeyFormat keys_;
  SquareMedian square_ = nullptr;
  Index cost_ = 2;
  Index halo_ = 0;
  Index slots_ = 1;
  std::vector<std::pair<Index, Offset>> inputs_;
  std::vector<Instruction> program_;
  Index result_ = 0;
};

}  // namespace colormorph::detail
