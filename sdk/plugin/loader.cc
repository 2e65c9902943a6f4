#include "spikeloop/plugin/loader.h"

#include <dlfcn.h>

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/plugin/plugin.h"

namespace spikeloop {
namespace {

template <class Function>
Function* Find(void* library, const char* name) {
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) throw UserError("it is no plug-in: it lacks SPIKELOOP_PLUGIN");
  return reinterpret_cast<Function*>(symbol);
}

void* Open(const std::filesystem::path& path, int mode) {
  // A bare name would be looked for along the library path.
  void* library = dlopen(std::filesystem::absolute(path).c_str(), mode | RTLD_LOCAL);
  if (library == nullptr) throw UserError("cannot load it: {}", Printable(dlerror()));
  return library;
}

void CheckVersion(const std::filesystem::path& path) {
  // Lazily, since one of another version may well use symbols that are missing here.
  const std::unique_ptr<void, int (*)(void*)> library(Open(path, RTLD_LAZY), dlclose);
  const std::string_view version = Find<const char*()>(library.get(), "SpikeloopPluginVersion")();
  if (version != SPIKELOOP_PLUGIN_VERSION) {
    throw UserError("the plug-in was built for Spikeloop {}, and this is {}; build it again",
                    Printable(version), SPIKELOOP_PLUGIN_VERSION);
  }
}

}  // namespace

void LoadPlugin(const std::filesystem::path& path) {
  AboutFile(path, [&] {
    CheckVersion(path);
    Plugin plugin;
    Find<void(Plugin&)>(Open(path, RTLD_NOW), "SpikeloopPlugin")(plugin);
    for (BodyKind& kind : plugin.bodies) AddBodyKind(std::move(kind));
    for (ComponentKind& kind : plugin.components) AddComponentKind(std::move(kind));
    for (RuleType& type : plugin.rules) AddRuleType(std::move(type));
  });
}

}  // namespace spikeloop
