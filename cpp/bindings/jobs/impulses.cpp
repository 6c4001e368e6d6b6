// The impulses, and the steps by which Dask finds them in tiles.
#include "colormorph/jobs/impulses.hpp"
#include "tiles.hpp"

namespace colormorph::bindings {

void bind_impulses(py::module_& m) {
  using namespace detail::jobs;
  using detail::Box;
  def_task(m, "working_range", &working_range, "image");
  def(m, "impulse_reach", [](bool gaps) { return kImpulses.reach(gaps); }, "gaps");
  def_task(m, "remove_impulses", &remove_impulses, "image", "out");
  def_task(m, "find_impulses", &find_impulses, "image", "out");

  bind_pickled(m, "ChannelNoise", &ChannelNoise::base, &ChannelNoise::variance, &ChannelNoise::gain,
               &ChannelNoise::step, &ChannelNoise::salt, &ChannelNoise::pepper,
               &ChannelNoise::strays, &ChannelNoise::shared, &ChannelNoise::grainy,
               &ChannelNoise::textured);
  py::class_<ImpulseSurvey>(m, "ImpulseSurvey")
      .def(py::init<double, double, std::vector<SliceNoise>>(), "low"_a, "high"_a, "slices"_a);
  def(
      m, "sample_runs",
      [](const ImageView& image, Index z, const Box& frame, const Box& core, double low,
         double high) {
        const std::vector<float> records = sample_runs(image, z, frame, core, low, high);
        const Index size = run_record_size(data_channels(image.format()));
        return py::array({std::ssize(records) / size, size}, records.data());
      },
      "image", "z", "frame", "core", "low", "high");
  def(
      m, "slice_noise",
      [](const ImageView& image, const py::array& given, double low, double high) {
        const py::array_t<float, py::array::c_style> records(given);
        return slice_noise(image, {records.data(), static_cast<std::size_t>(records.size())}, low,
                           high);
      },
      "image", "records", "low", "high");
  def_task(m, "remove_surveyed_impulses", &remove_surveyed_impulses, "image", "out", "survey");
  def_task(m, "find_surveyed_impulses", &find_surveyed_impulses, "image", "out", "survey");
}

}  // namespace colormorph::bindings
