#include "spikeloop/server/calls/host_dialogue.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_spikes.h"

namespace spikeloop {
namespace {

/// An idle host is sent an empty request this often, because only a request reveals that it has
/// left.
constexpr std::chrono::milliseconds kHeartbeat(200);

}  // namespace

HostDialogue::~HostDialogue() {
  if (!host_) return;
  hosts_.Leave(*host_);
  log_.Info("host left", {{"body", kind_}});
}

const v1::HostRequest& HostDialogue::Answer(const v1::HostMessage& message) {
  if (!host_ && !message.has_offer()) throw UserError("the first message must be an offer");
  try {
    if (host_) {
      TakeAnswer(message);
    } else {
      kind_ = message.offer().body().kind();
      host_ = hosts_.Join(wire::Read(message.offer().body()), message.offer().capacity(),
                          message.offer().saves_state());
      log_.Info("host joined", {{"body", kind_}});
    }
  } catch (const UserError& error) {
    log_.Error("host refused", {{"body", Quote(kind_)}, {"cause", error.what()}});
    throw UserError(error.refusal(), "the body {}: {}", Quote(kind_), error.what());
  }
  return request_;
}

void HostDialogue::TakeAnswer(const v1::HostMessage& message) {
  if (!message.has_answer()) throw UserError("after the offer, each message must be an answer");
  if (message.answer().frames_size() != request_.steps_size()) {
    throw UserError("the answer has {} frames for {} steps", message.answer().frames_size(),
                    request_.steps_size());
  }
  std::vector<HostedFrame> frames;
  for (const v1::HostedFrame& frame : message.answer().frames())
    frames.push_back(wire::ReadHostedFrame(frame));
  host_->Answer(std::move(frames));

  const Host::Request next = host_->Next(kHeartbeat);
  request_.Clear();
  request_.mutable_released()->Assign(next.released.begin(), next.released.end());
  for (const InstanceStep& step : next.steps) wire::WriteInstanceStep(step, request_.add_steps());
  request_.set_draw(next.draw);
}

}  // namespace spikeloop
