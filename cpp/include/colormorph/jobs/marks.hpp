// Finds and removes specks, strokes and hairs: a survey of the whole image (mark_rule.hpp), and
// then steps of bounded reach (mark_selector.hpp, and fill.hpp or mark_unmix.hpp), which a tile can
// take by itself.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <variant>

#include "colormorph/jobs/fill.hpp"
#include "colormorph/jobs/mark_selector.hpp"
#include "colormorph/jobs/mark_unmix.hpp"

namespace colormorph {

/// The marks to look for: a `Color`, `{MarkKind::named, color}`, or `MarkKind::dark` or `bright`.
struct MarkColor {
  MarkKind kind;
  std::optional<Color> color;

  MarkColor(const Color& picked) : MarkColor(MarkKind::color, picked) {}
  MarkColor(MarkKind which, std::optional<Color> own = {}) : kind(which), color(std::move(own)) {}
};

/// For ink that lets the picture through: takes out its density, and keeps what is under it.
struct Unmix {};

/// How marks are removed: by a `FillMethod`, or by `Unmix{}`.
using MarkMethod = std::variant<FillMethod, Unmix>;

namespace detail::jobs {

/// Surveys a whole image and writes its marks, as `MarkSelector::finish` does. It gives the rule.
inline MarkRule survey_and_select(const ImageView& image, const MutableImageView& out,
                                  const MarkColor& marks, Index width,
                                  std::optional<double> tolerance, const Context& context) {
  const Shape& shape = image.shape();
  MarkRule rule =
      MarkRule::of(marks.kind, width, tolerance, working_range(image, context.without_progress()),
                   std::max({shape.depth, shape.height, shape.width}));
  MarkPlanes planes(image, marks.color, rule, context.part(0, 0.5));
  rule.match([&](const MarkRule& tried) {
    if (tried.guessed) planes = {image, marks.color, tried, context.without_progress()};
    return planes.best_match(whole_box(shape), context);
  });
  select_marks(planes, out, rule, context.part(0.5, 1));
  return rule;
}

/// Fills the marks of a map of uint8, but neither takes colour from their fringes nor changes them.
inline void fill_marks(const ImageView& image, const MutableImageView& out, const ImageView& marks,
                       const MarkRule& rule, FillMethod method, const Context& context) {
  fill_within(image, out, marks, method, rule.depth(has_gaps(image)), context);
  if (rule.fringe() == 0) return;
  parallel_runs(image.shape(), context.without_progress(), [&](const Run& run) {
    const auto* first = as<std::uint8_t>(marks.at(run.start));
    const auto* last = first + run.count;
    for (const auto* at = first; (at = next_valid(at, last)) != last; ++at) {
      const Offset p = run.start + Offset{0, 0, at - first};
      if (*at == kFringe) copy_pixel(out.at(p), image.at(p), image.format().bytes());
    }
  });
}

}  // namespace detail::jobs

/// Finds the things of a colour that are at most `width` thick and stand out from their ground.
/// `out` is Boolean. `tolerance` is how far from the colour a mark's core may be, in the image's
/// units; by default it is chosen at each place. The cost per pixel grows slowly with `width`.
inline void find_marks(const ImageView& image, const MutableImageView& out, const MarkColor& color,
                       Index width, std::optional<double> tolerance = {},
                       const Context& context = {}) {
  detail::require_output(image, out, DType::boolean, 1);
  detail::jobs::survey_and_select(image, out, color, width, tolerance, context);
}

/// Fills the pixels that `find_marks` gives, and copies all the others. `Unmix` also clears the
/// ink from what the marks enclose and from their edges; it needs an ink that is not grey.
inline void remove_marks(const ImageView& image, const MutableImageView& out,
                         const MarkColor& color, Index width, std::optional<double> tolerance = {},
                         MarkMethod method = FillMethod::copy, const Context& context = {}) {
  using namespace detail::jobs;
  detail::require_output(image, out);
  const FillMethod* filling = std::get_if<FillMethod>(&method);
  if (filling == nullptr) require_unmixable(image, color.color);
  Image marks(image.shape(), {DType::uint8});
  const MarkRule rule =
      survey_and_select(image, marks, color, width, tolerance, context.part(0, 0.8));
  if (filling != nullptr)
    return fill_marks(image, out, marks, rule, *filling, context.part(0.8, 1));
  const InkedArea area(image, marks, rule, context.without_progress());
  area.unmix(image, out, area.survey(detail::whole_box(image.shape()), context.without_progress()),
             context.part(0.8, 1));
}

}  // namespace colormorph
