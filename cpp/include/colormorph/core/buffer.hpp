// Uninitialised, aligned memory for images and scratch rows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace colormorph {

/// Sizes, positions and strides.
using Index = std::ptrdiff_t;

namespace detail {

/// A cache line, and the widest vector.
inline constexpr Index kLine = 64;

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index b) { return ceil_div(a, b) * b; }

/// `size` values, not initialised. Vector code may touch up to `kLine` bytes past the end.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(Index size) : size_(size) {
    constexpr Index kHugePage = Index{2} << 20;
    if (size < 0 || size > (std::numeric_limits<Index>::max() - 4 * kHugePage) / Index{sizeof(T)}) {
      throw std::bad_alloc();
    }
    const Index wanted = size * Index{sizeof(T)} + kLine;
    const Index alignment = wanted >= kHugePage ? kHugePage : kLine;
    const auto bytes = static_cast<std::size_t>(round_up(wanted, kLine));
    std::size_t room = bytes + static_cast<std::size_t>(alignment);
    memory_.reset(new std::byte[room]);
    void* start = memory_.get();
    data_ = static_cast<T*>(std::align(static_cast<std::size_t>(alignment), bytes, start, room));
#if defined(__linux__) && defined(MADV_HUGEPAGE)
    // Faulting in small pages costs more than most operators do.
    if (alignment == kHugePage) madvise(start, bytes, MADV_HUGEPAGE);
#endif
  }
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    memory_ = std::move(other.memory_);
    data_ = std::exchange(other.data_, nullptr);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  /// Makes room for at least `size` values. It does not keep those that were there.
  T* grow(Index size) {
    if (size_ < size) *this = Buffer(size_ == 0 ? size : size + size / 2);
    return data_;
  }
  /// The same, and sets the first `size` to `value`.
  T* filled(Index size, T value) { return std::fill_n(grow(size), size, value) - size; }

  Index size() const { return size_; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](Index i) { return data_[i]; }
  const T& operator[](Index i) const { return data_[i]; }

 private:
  std::unique_ptr<std::byte[]> memory_;
  T* data_ = nullptr;
  Index size_ = 0;
};

/// Arrays that start `stride` values apart: `rows[row][i]`.
template <class T>
struct Rows {
  T* first = nullptr;
  Index stride = 0;

  T* operator[](Index row) const { return first + row * stride; }
  Rows shifted(Index by) const { return {first + by, stride}; }
  operator Rows<const T>() const { return {first, stride}; }
};

}  // namespace detail
}  // namespace colormorph
