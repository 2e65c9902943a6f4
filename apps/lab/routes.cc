#include "spikeloop/lab/routes.h"

#include <cstdlib>

#include "spikeloop/core/io/files.h"
#include "spikeloop/lab/canvas.h"
#include "spikeloop/lab/web_files.h"

namespace spikeloop {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLargestFile = 64 << 20;

WebFiles LoadFiles() {
  const char* directory = std::getenv("SPIKELOOP_WEB_FILES");
  if (directory == nullptr || *directory == '\0') return EmbeddedWebFiles();
  WebFiles files;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory)) {
    if (entry.is_regular_file())
      files[entry.path().filename()] = ReadFile(entry.path(), kLargestFile);
  }
  return files;
}

std::string TypeOf(const fs::path& name) {
  const std::map<std::string, std::string> types = {{".html", "text/html; charset=utf-8"},
                                                    {".js", "text/javascript; charset=utf-8"},
                                                    {".css", "text/css; charset=utf-8"},
                                                    {".svg", "image/svg+xml"},
                                                    {".png", "image/png"},
                                                    {".woff2", "font/woff2"}};
  const auto found = types.find(name.extension());
  return found != types.end() ? found->second : WebResponse().content_type;
}

Route Fixed(WebResponse response) {
  return {.answer = [response =
                         std::move(response)](const WebRequest& /*request*/) { return response; },
          .open = true};
}

}  // namespace

Routes LabRoutes() {
  Routes routes = {{"/memory", CanvasRoute()},
                   {"/", Fixed({.status = 404,
                                .body = "This program was built without the web lab. The program "
                                        "in the wheel spikeloop_engine-*.whl has it, and so does "
                                        "one that `pip install git+URL` builds from Spikeloop's "
                                        "repository. In a checkout, run scripts/setup.sh.\n"})}};
  for (auto& [name, contents] : LoadFiles())
    routes[name == "index.html" ? "/" : "/" + name] =
        Fixed({200, TypeOf(name), std::move(contents)});
  return routes;
}

}  // namespace spikeloop
