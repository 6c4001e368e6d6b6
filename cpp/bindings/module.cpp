// colormorph._core: the conversions, and one call for each family of operators.
#include <new>
#include <string>

#include "bindings.hpp"
#include "colormorph/core/cpu.hpp"
#include "colormorph/core/range.hpp"

namespace colormorph::bindings {

DType dtype_of(const py::dtype& dtype) {
  if (dtype.kind() == 'b') return DType::boolean;
  using enum DType;
  for (const DType candidate :
       {uint8, uint16, float32, float64, uint32, uint64, int8, int16, int32, int64}) {
    const char kind = detail::is_float(candidate) ? 'f' : detail::is_signed(candidate) ? 'i' : 'u';
    if (kind == dtype.kind() && detail::size_of(candidate) == dtype.itemsize()) return candidate;
  }
  throw py::type_error("the core takes bool, integer, float32 and float64 arrays");
}

namespace {

ImageView pixels_of(py::handle source, Use access) {
  if (!py::isinstance<py::array>(source)) throw py::type_error("the core takes NumPy arrays");
  const auto array = py::reinterpret_borrow<py::array>(source);
  detail::require(array.ndim() == 4 && (access == Use::read || array.writeable()),
                  "the core takes arrays of four axes, and writable outputs");
  const PixelFormat format{dtype_of(array.dtype()), static_cast<int>(array.shape(3))};
  const auto stride = [&](int axis) { return array.shape(axis) > 1 ? array.strides(axis) : 0; };
  detail::require(array.size() == 0 || ((array.shape(3) == 1 || stride(3) == array.itemsize()) &&
                                        (array.shape(2) == 1 || stride(2) == format.bytes())),
                  "the core takes arrays whose rows are contiguous");
  return {static_cast<const std::byte*>(array.data()),
          {array.shape(0), array.shape(1), array.shape(2)},
          format,
          {stride(1), stride(0)}};
}

}  // namespace

ImageView view_of(py::handle source, Use access) {
  if (!py::isinstance<py::tuple>(source)) return pixels_of(source, access);
  const auto fields = py::reinterpret_borrow<py::tuple>(source);
  ImageView view = pixels_of(fields[0], access);
  PixelFormat format = view.format();
  format.space = fields[1].cast<Space>();
  if (!fields[2].is_none()) format.role = fields[2].cast<ChannelRole>();
  view = {view.row(0), view.shape(), format, view.strides()};
  if (!fields[3].is_none()) view = view.with_valid(pixels_of(fields[3], Use::read));
  if (fields[4].is_none()) return view;
  const void* constant = fields[5].is_none() ? nullptr : pixels_of(fields[5], Use::read).row(0);
  return view.with_border(fields[4].cast<BorderMode>(), constant);
}

py::array array_of(Image image) {
  auto owned = std::make_unique<Image>(std::move(image));
  const py::capsule owner(owned.get(), [](void* p) { delete static_cast<Image*>(p); });
  const Image& kept = *owned.release();
  const DType dtype = kept.format().dtype;
  const auto numpy_type = [](auto sample) { return py::dtype::of<decltype(sample)>(); };
  const Shape& shape = kept.shape();
  return {dtype == DType::boolean ? py::dtype::of<bool>() : detail::visit_dtype(dtype, numpy_type),
          {shape.depth, shape.height, shape.width, Index{kept.format().channels}},
          kept.data(),
          owner};
}

Context context_of(py::handle source) {
  const auto options = source.cast<py::tuple>();
  // Borrowed: the caller's tuple outlives the call, and copies of the context take no lock.
  const py::handle progress = options[1];
  return Context(options[0].cast<int>(), [progress](double done) {
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!progress.is_none()) progress(done);
  });
}

void bind_analysis(py::module_& m);
void bind_basics(py::module_& m);
void bind_order(py::module_& m);
void bind_rank(py::module_& m);
void bind_nonflat(py::module_& m);
void bind_morphology(py::module_& m);
void bind_geodesic(py::module_& m);
void bind_area(py::module_& m);
void bind_window(py::module_& m);
void bind_sieve(py::module_& m);
void bind_labels(py::module_& m);
void bind_fill(py::module_& m);
void bind_marks(py::module_& m);
void bind_background(py::module_& m);
void bind_impulses(py::module_& m);
void bind_regions(py::module_& m);

}  // namespace colormorph::bindings

PYBIND11_MODULE(_core, m) {
  using namespace colormorph;
  using namespace colormorph::bindings;
  py::register_local_exception_translator([](std::exception_ptr failure) {
    try {
      std::rethrow_exception(std::move(failure));
    } catch (const std::bad_alloc&) {
      py::set_error(PyExc_MemoryError, "not enough memory for this image");
    }
  });
  m.attr("isa") = std::string(detail::kIsaNames[static_cast<int>(detail::active_isa())]);
  bind_basics(m);
  def_task(m, "sample_range", &detail::sample_range, "image", "channels");
  bind_order(m);
  bind_morphology(m);
  bind_rank(m);
  bind_window(m);
  bind_sieve(m);
  bind_analysis(m);
  bind_nonflat(m);
  bind_geodesic(m);
  bind_area(m);
  bind_labels(m);
  bind_fill(m);
  bind_marks(m);
  bind_background(m);
  bind_impulses(m);
  bind_regions(m);
}
