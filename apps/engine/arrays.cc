#include "spikeloop/engine/arrays.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "spikeloop/core/limits.h"

namespace spikeloop::engine {
namespace {

constexpr std::size_t kMostValues = 1 << 28;

/// What the engine uses of NumPy. It is never released, because Python may have gone by then.
struct NumPy {
  static nb::handle Find(const char* name) {
    return nb::object(nb::module_::import_("numpy").attr(name)).release();
  }
  static nb::handle Dtype(const char* name) { return Find("dtype")(name).release(); }

  nb::handle ndarray = Find("ndarray");
  nb::handle asarray = Find("asarray");
  nb::handle empty = Find("empty");
  nb::handle flag = Dtype("bool");
  nb::handle int8 = Dtype("int8");
  nb::handle int32 = Dtype("int32");
  nb::handle float32 = Dtype("float32");
  nb::handle float64 = Dtype("float64");
};

// The GIL guards it. A static object's own lock could deadlock with the GIL during the import.
const NumPy& Numpy() {
  static const NumPy* numpy = nullptr;
  if (numpy == nullptr) numpy = new NumPy();
  return *numpy;
}

template <class T>
nb::handle DtypeOf() {
  if constexpr (std::is_same_v<T, bool>) return Numpy().flag;
  if constexpr (std::is_same_v<T, std::int8_t>) return Numpy().int8;
  if constexpr (std::is_same_v<T, std::int32_t>) return Numpy().int32;
  return std::is_same_v<T, float> ? Numpy().float32 : Numpy().float64;
}

/// Returns null if NumPy refuses the object.
nb::object AsArray(nb::handle object) {
  if (object.type().is(Numpy().ndarray)) return nb::borrow(object);
  try {
    return Numpy().asarray(object);
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_Exception)) throw;
    return {};
  }
}

template <class T>
bool CopyValues(const Py_buffer& buffer, double* out) {
  std::array<Py_ssize_t, 3> shape = {1, 1, 1};
  std::array<Py_ssize_t, 3> strides = {};
  std::copy_n(buffer.shape, buffer.ndim, shape.end() - buffer.ndim);
  std::copy_n(buffer.strides, buffer.ndim, strides.end() - buffer.ndim);
  for (Py_ssize_t i = 0; i < shape[0]; ++i) {
    for (Py_ssize_t j = 0; j < shape[1]; ++j) {
      const char* row = static_cast<const char*>(buffer.buf) + i * strides[0] + j * strides[1];
      for (Py_ssize_t k = 0; k < shape[2]; ++k) {
        T value{};
        std::memcpy(&value, row + k * strides[2], sizeof value);
        *out++ = static_cast<double>(value);
      }
    }
  }
  return true;
}

/// The formats are those of Python's module `struct`, in this machine's own sizes and byte order.
bool CopyByFormat(const Py_buffer& buffer, double* out) {
  if (buffer.format[0] == '\0' || buffer.format[1] != '\0') return false;
  switch (buffer.format[0]) {
    case '?':
    case 'B':
      return CopyValues<std::uint8_t>(buffer, out);
    case 'b':
      return CopyValues<std::int8_t>(buffer, out);
    case 'h':
      return CopyValues<std::int16_t>(buffer, out);
    case 'H':
      return CopyValues<std::uint16_t>(buffer, out);
    case 'i':
      return CopyValues<std::int32_t>(buffer, out);
    case 'I':
      return CopyValues<std::uint32_t>(buffer, out);
    case 'l':
    case 'q':
      return buffer.itemsize == 8 && CopyValues<std::int64_t>(buffer, out);
    case 'L':
    case 'Q':
      return buffer.itemsize == 8 && CopyValues<std::uint64_t>(buffer, out);
    case 'f':
      return CopyValues<float>(buffer, out);
    case 'd':
      return CopyValues<double>(buffer, out);
    default:
      return false;
  }
}

}  // namespace

bool Table::Read(nb::handle array) {
  const nb::object converted = AsArray(array);
  Py_buffer buffer;
  if (!converted.is_valid() ||
      PyObject_GetBuffer(converted.ptr(), &buffer, PyBUF_RECORDS_RO) != 0) {
    PyErr_Clear();
    return false;
  }
  const std::unique_ptr<Py_buffer, void (*)(Py_buffer*)> releaser(&buffer, PyBuffer_Release);
  if (buffer.ndim > 3 || buffer.itemsize == 0) return false;
  const std::size_t count = buffer.len / buffer.itemsize;
  if (count > kMostValues) return false;
  shape.assign(buffer.shape, buffer.shape + buffer.ndim);
  values.resize(count);
  return count == 0 || CopyByFormat(buffer, values.data());
}

void Table::Read(nb::handle array, std::string_view name, std::size_t axes) {
  if (Read(array) && shape.size() == axes) return;
  const nb::object seen = AsArray(array);
  const auto text = [&](const char* part) {
    return std::string(nb::str(nb::handle(nb::getattr(seen, part))).c_str());
  };
  throw UserError(
      "{} must be numbers in an array with {} {}, not {}", name, axes, axes == 1 ? "axis" : "axes",
      seen.is_valid() ? fmt::format("one of dtype {} and shape {}", text("dtype"), text("shape"))
                      : fmt::format("this {}", nb::inst_name(array).c_str()));
}

template <class T>
NewArray<T>::NewArray(std::span<const std::size_t> shape) {
  const nb::object sides = shape.size() == 1   ? nb::object(nb::int_(shape[0]))
                           : shape.size() == 2 ? nb::make_tuple(shape[0], shape[1])
                                               : nb::make_tuple(shape[0], shape[1], shape[2]);
  array = Numpy().empty(sides, DtypeOf<T>());
  Py_buffer buffer;
  if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_WRITABLE) != 0) throw nb::python_error();
  values = {static_cast<T*>(buffer.buf), buffer.len / sizeof(T)};
  PyBuffer_Release(&buffer);  // Nobody else has the array yet, so its memory stays where it is.
}

template struct NewArray<bool>;
template struct NewArray<std::int8_t>;
template struct NewArray<std::int32_t>;
template struct NewArray<float>;
template struct NewArray<double>;

nb::object ColumnsOf(std::span<const Spikes* const> replicas) {
  std::size_t total = 0;
  for (const Spikes* spikes : replicas) total += spikes->size();
  if (total == 0) return nb::none();
  const NewArray<std::int32_t> ticks({total});
  const NewArray<std::int32_t> channels({total});
  const NewArray<std::int32_t> owners({total});
  const NewArray<float> weights({total});
  std::size_t next = 0;
  for (int k = 0; k < std::ssize(replicas); ++k) {
    for (const Spike& spike : *replicas[k]) {
      ticks.values[next] = spike.tick;
      channels.values[next] = spike.channel;
      owners.values[next] = k;
      weights.values[next++] = spike.weight;
    }
  }
  return nb::make_tuple(ticks.array, channels.array, owners.array, weights.array);
}

void ReadColumns(nb::handle spikes, Line line, std::span<Spikes* const> replicas) {
  constexpr std::array kNames = {"ticks", "channels", "replicas", "weights"};
  std::array<Table, 4> columns;
  const std::vector<double>& ticks = columns[0].values;
  for (Spikes* list : replicas) list->clear();
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const nb::object column = spikes.attr(kNames[c]);
    if (!columns[c].Read(column) || columns[c].shape.size() != 1)
      columns[c].Read(column, fmt::format("the {} spikes' {}", NameOf(line), kNames[c]), 1);
    if (columns[c].values.size() != ticks.size()) {
      throw UserError("the {} spikes have {} ticks, but their {} have the shape ({},)",
                      NameOf(line), ticks.size(), kNames[c], columns[c].values.size());
    }
    if (ticks.empty()) return;
  }
  if (std::ssize(ticks) > limits::kSpikesPerFrame) {
    throw UserError(Refusal::kOverLimit, "there are {} {} spikes; the limit is {}", ticks.size(),
                    NameOf(line), limits::kSpikesPerFrame);
  }
  const std::array<int, 3> most = {limits::kFrameTicks - 1, limits::kChannels - 1,
                                   static_cast<int>(replicas.size()) - 1};
  for (std::size_t i = 0; i < ticks.size(); ++i) {
    std::array<int, 3> whole{};
    for (std::size_t c = 0; c < whole.size(); ++c) {
      const std::optional<int> value = WholeUpTo(columns[c].values[i], most[c]);
      if (!value) {
        throw UserError("the {} spikes' {} must be integers from 0 to {}, not {}", NameOf(line),
                        kNames[c], most[c], columns[c].values[i]);
      }
      whole[c] = *value;
    }
    replicas[whole[2]]->push_back({whole[0], whole[1], static_cast<float>(columns[3].values[i])});
  }
}

}  // namespace spikeloop::engine
