#include "spikeloop/client/recorder.h"

#include <fcntl.h>

#include "spikeloop/core/files.h"

namespace spikeloop {

using namespace std::chrono_literals;

Recorder::Recorder(const Client& client, const std::string& session,
                   const std::filesystem::path& path, bool hold_session) {
  const std::future<void> begun = begun_.get_future();
  writing_ = std::async(std::launch::async, [=, this] {
    Descriptor file;
    client.Record(session, hold_session, [&](std::string_view bytes) {
      const bool first = !file;
      if (first)
        file = Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
      if (!file) ThrowFileError("write", path);
      WriteAll(file, bytes, path);
      if (first) begun_.set_value();
      return !stop_;
    });
  });
  while (begun.wait_for(5ms) != std::future_status::ready && !ended()) {
  }
  if (ended()) writing_.get();
}

bool Recorder::ended() const { return writing_.wait_for(0s) == std::future_status::ready; }

void Recorder::Finish() {
  stop_ = true;
  writing_.get();
}

}  // namespace spikeloop
