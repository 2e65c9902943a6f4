// The embedded server's end of the calls Attach, Host and Record.
#include <mutex>

#include "spikeloop/engine/embedded_server.h"
#include "spikeloop/engine/lane.h"
#include "spikeloop/server/calls/agent_dialogue.h"
#include "spikeloop/server/calls/host_dialogue.h"
#include "spikeloop/server/calls/record_dialogue.h"

namespace spikeloop::engine {
namespace {

/// Holds a dialogue that one thread uses and another may end. Call it without the GIL.
template <class Dialogue, class Request>
class OpenCall {
 public:
  template <class... Args>
  explicit OpenCall(std::shared_ptr<Sessions> sessions, Args&&... args)
      : sessions_(std::move(sessions)),
        dialogue_(MakeForThisProcess<Dialogue>(std::forward<Args>(args)...)) {}

  /// An exception ends the call, as it would end a stream.
  template <class Work>
  auto Use(Work work) {
    birthplace_.Check();
    const std::lock_guard lock(mutex_);
    if (ending_) throw Unavailable("the call to the embedded server has ended");
    try {
      return work(*dialogue_);
    } catch (...) {
      ending_ = true;
      dialogue_.reset();
      throw;
    }
  }

  std::string Answer(std::string_view request) {
    return Use([&](Dialogue& dialogue) {
      return dialogue.Answer(Parse<Request>(request)).SerializeAsString();
    });
  }

  /// Waits for an answer that is under way, which takes a moment at most.
  void End() {
    if (!birthplace_.IsHere()) return;
    ending_ = true;
    const std::lock_guard lock(mutex_);
    dialogue_.reset();
  }

 private:
  const Birthplace birthplace_{};
  const std::shared_ptr<Sessions> sessions_;  ///< The dialogue refers to them.
  std::mutex mutex_;
  std::atomic<bool> ending_ = false;
  std::shared_ptr<Dialogue> dialogue_;
};

using HostCall = OpenCall<HostDialogue, v1::HostMessage>;
using RecordCall = OpenCall<RecordDialogue, v1::RecordRequest>;

/// An Attach call, which is its own lane. It reports each wait, whatever its hello says.
class AttachCall final : public Lane {
 public:
  explicit AttachCall(const EmbeddedServer& server)
      : call_(server.sessions(), *server.sessions(), [] { return true; }) {}

  std::string Answer(std::string_view request) { return call_.Answer(request); }
  void End() { call_.End(); }

 private:
  Reply Exchange() override {
    try {
      return call_.Use([this](AgentDialogue& dialogue) {
        if (!dialogue.greeted() || dialogue.actions().size() != actions_.size())
          return Reply::kNone;
        dialogue.actions().swap(actions_);
        dialogue.notes().swap(notes_);
        if (!dialogue.StepPlainly()) return Reply::kMessage;
        dialogue.HandOverFrame(frames_);
        return Reply::kPlain;
      });
    } catch (const std::exception&) {
      failure_ = std::current_exception();
      return Reply::kMessage;
    }
  }

  std::string TakeMessage() override {
    if (failure_) std::rethrow_exception(failure_);
    return call_.Use([](AgentDialogue& dialogue) { return dialogue.reply().SerializeAsString(); });
  }

  OpenCall<AgentDialogue, v1::AgentMessage> call_;
  std::exception_ptr failure_;
};

template <class Class>
void BindTurns(Class binding) {
  using Call = typename Class::Type;
  binding
      .def("answer",
           [](Call& call, const nb::bytes& request) {
             return BytesOf(Unlocked([&, bytes = ViewOf(request)] { return call.Answer(bytes); }));
           })
      .def("end", [](Call& call) { Unlocked([&] { call.End(); }); });
}

}  // namespace

void BindDialogues(nb::module_& module) {
  BindTurns(nb::class_<AttachCall, Lane>(module, "AttachCall").def(nb::init<EmbeddedServer&>()));
  BindTurns(nb::class_<HostCall>(module, "HostCall")
                .def("__init__", [](HostCall* self, const EmbeddedServer& server) {
                  new (self) HostCall(server.sessions(), server.sessions()->hosts(), Log());
                }));
  BindTurns(nb::class_<RecordCall>(module, "RecordCall")
                .def("__init__", [](RecordCall* self, const EmbeddedServer& server) {
                  new (self) RecordCall(server.sessions(), *server.sessions());
                }));
}

}  // namespace spikeloop::engine
