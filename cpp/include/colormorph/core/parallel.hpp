// Parallel loops. Threads live for one loop, so there is no pool for fork to break.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "colormorph/core/context.hpp"
#include "colormorph/core/image.hpp"

namespace colormorph::detail {

/// Runs `body(task, worker)` for each task from 0 to `tasks`, on up to `workers` threads numbered
/// from 0. It reports progress, and rethrows the first exception once every thread has ended.
inline void parallel_for(Index tasks, int workers, const Context& context,
                         const std::function<void(Index, int)>& body) {
  std::atomic<Index> next{0};
  std::atomic<Index> finished{0};
  const auto take_tasks = [&](int worker) {
    for (Index task = next++; task < tasks; task = next++) {
      body(task, worker);
      context.report(static_cast<double>(++finished) / static_cast<double>(tasks));
    }
  };
  if (workers <= 1 || tasks <= 1) return take_tasks(0);

  std::atomic<bool> stop{false};
  std::mutex mutex;
  std::condition_variable ended;
  std::exception_ptr failure;
  std::size_t threads_ended = 0;
  const auto guarded = [&](const auto& work) {
    const auto* outer = std::exchange(stop_flag, &stop);
    try {
      work();
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      stop = true;
    }
    stop_flag = outer;
  };

  std::vector<std::thread> threads;
  threads.reserve(static_cast<std::size_t>(std::min<Index>(workers, tasks)));
  for (int worker = 1; worker < std::min<Index>(workers, tasks); ++worker) {
    try {
      threads.emplace_back([&, worker] {
        guarded([&] { take_tasks(worker); });
        const std::lock_guard lock(mutex);
        ++threads_ended;
        ended.notify_one();
      });
    } catch (const std::exception&) {
      break;  // The system gives no more threads; those that we have take all the tasks.
    }
  }
  guarded([&] {
    take_tasks(0);
    const auto all_ended = [&] {
      std::unique_lock lock(mutex);
      return ended.wait_for(lock, std::chrono::milliseconds(20),
                            [&] { return threads_ended == threads.size(); });
    };
    while (!all_ended()) context.check();
  });
  for (auto& thread : threads) thread.join();
  if (failure) std::rethrow_exception(failure);
}

/// Runs `body(begin, end)` over 0 to `count` in pieces of `grain`. Make a piece worth about
/// 0.1 to 10 ms: a thread takes tens of microseconds to start, and cancellation waits for a piece.
inline void parallel_ranges(Index count, Index grain, const Context& context,
                            const std::function<void(Index, Index)>& body) {
  grain = std::max<Index>(grain, 1);
  const Index tasks = ceil_div(count, grain);
  parallel_for(tasks, tasks > 1 ? context.workers() : 1, context,
               [&](Index task, int) { body(task * grain, std::min(count, (task + 1) * grain)); });
}

/// Consecutive pixels of one row.
struct Run {
  Offset start;
  Index count = 0;

  /// The number of the first pixel, in raster order.
  Index index(const Shape& s) const { return (start.z * s.height + start.y) * s.width + start.x; }
};

/// Calls `f(run)` for each whole row of a shape.
template <class F>
void for_each_row(const Shape& shape, F f) {
  for (Offset p; p.z < shape.depth; ++p.z) {
    for (p.y = 0; p.y < shape.height; ++p.y) f(Run{p, shape.width});
  }
}

/// The most pixels in a run of `parallel_runs`.
inline constexpr Index kLongestRun = 4096;

/// Runs `body(run)` over every pixel of a shape, for work of a few nanoseconds a pixel.
inline void parallel_runs(const Shape& shape, const Context& context,
                          const std::function<void(const Run&)>& body) {
  parallel_ranges(shape.pixels(), Index{1} << 17, context, [&](Index begin, Index end) {
    while (begin < end) {
      const Index row = begin / shape.width;
      const Index x = begin % shape.width;
      const Index count = std::min({shape.width - x, end - begin, kLongestRun});
      body({{row / shape.height, row % shape.height, x}, count});
      begin += count;
    }
  });
}

/// Copies the pixels of one view to another of the same shape and format.
inline void copy_image(const ImageView& from, const MutableImageView& to, const Context& context) {
  const Index bytes = from.format().bytes();
  parallel_runs(from.shape(), context, [&](const Run& run) {
    copy_bytes(to.at(run.start), from.at(run.start), run.count * bytes);
  });
}

}  // namespace colormorph::detail
