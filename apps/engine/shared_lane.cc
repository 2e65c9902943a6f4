// The lane to a server in another process, through the mailboxes of proto/shm/.
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>

#include "spikeloop/engine/lane.h"
#include "spikeloop/proto/shm/packed_spikes.h"

namespace spikeloop::engine {
namespace {

class SharedLane final : public Lane {
 public:
  explicit SharedLane(std::unique_ptr<wire::Mailbox> mailbox) : mailbox_(std::move(mailbox)) {}
  /// The server would otherwise never look at the stream, and so not see its end.
  ~SharedLane() override { Redirect(); }

  static std::unique_ptr<SharedLane> Find(int pid, int fd, const std::string& nonce) {
    std::unique_ptr<wire::Mailbox> mailbox = wire::Mailbox::Open(pid, fd, nonce);
    return mailbox ? std::make_unique<SharedLane>(std::move(mailbox)) : nullptr;
  }

  void Redirect() {
    if (birthplace_.IsHere() && !busy()) mailbox_->Send({});
  }

 private:
  Reply Exchange() override {
    if (!wire::PackActions(actions_, notes_, words_)) return Reply::kNone;
    mailbox_->Send(words_);
    return Await(std::chrono::milliseconds(100));
  }

  Reply Await(std::chrono::milliseconds patience) override {
    if (!mailbox_->Receive(words_, patience)) return Reply::kAwaited;
    if (words_.empty()) return Reply::kMessage;
    wire::UnpackObservation(words_, frames_);
    return Reply::kPlain;
  }

  std::string TakeMessage() override { return ""; }

  const std::unique_ptr<wire::Mailbox> mailbox_;
  wire::Words words_;
};

}  // namespace

void BindSharedLane(nb::module_& module) {
  nb::class_<SharedLane, Lane>(module, "SharedLane")
      .def_static("find", &SharedLane::Find)
      .def("redirect", &SharedLane::Redirect);
}

}  // namespace spikeloop::engine
