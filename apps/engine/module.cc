// The extension module `spikeloop_engine._native`. spikeloop_engine/_native.pyi describes it. Only
// the package `spikeloop` calls it, and offers users an interface that lasts.
#include "spikeloop/core/text/text.h"
#include "spikeloop/engine/controller.h"
#include "spikeloop/engine/embedded_server.h"
#include "spikeloop/engine/lane.h"
#include "spikeloop/envs/gymnasium/python/worker.h"
#include "spikeloop/plugin/loader.h"
#include "spikeloop/proto/messages/convert_errors.h"

namespace spikeloop::engine {
namespace {

/// Raise it, here and in the client's _engine.py, when a change here needs another client.
constexpr int kInterface = 2;

nb::handle& ErrorMaker() {
  static nb::handle maker;
  return maker;
}

void Raise(const std::exception& error) {
  const std::string message = Utf8(error.what());
  if (!ErrorMaker().is_valid()) return PyErr_SetString(PyExc_RuntimeError, message.c_str());
  const nb::object made = ErrorMaker()(wire::CodeOf(error), BytesOf(message));
  PyErr_SetObject(made.type().ptr(), made.ptr());
}

void TranslateError(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const UserError& error) {
    Raise(error);
  } catch (const SystemError& error) {
    Raise(error);
  }
}

void BindAll(nb::module_& module) {
  nb::set_leak_warnings(false);  // Daemon threads may hold our objects to the end.
  nb::register_exception_translator(TranslateError);
  module.attr("INTERFACE") = kInterface;
  module.def("prepare", [](nb::callable make_error, const nb::bytes& python) {
    ErrorMaker() = make_error.release();
    gymnasium::PreferPython(std::string(ViewOf(python)));
  });
  module.def("load_plugin", [](const nb::bytes& path) { LoadPlugin(ViewOf(path)); });
  BindServer(module);
  BindLane(module);
  BindSharedLane(module);
  BindDialogues(module);
  BindController(module);
  BindRuns(module);
  BindTask(module);
}

}  // namespace
}  // namespace spikeloop::engine

NB_MODULE(_native, module) { spikeloop::engine::BindAll(module); }
