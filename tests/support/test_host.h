#pragma once

#include <atomic>
#include <future>
#include <map>

#include "spikeloop/client/transport/connection.h"
#include "spikeloop/core/random.h"
#include "spikeloop/proto/messages/convert.h"

namespace spikeloop {

/// Its `echo` sensors repeat the last action, and its reward weighs `gain`. One `chance` channel
/// fires in each frame.
inline BodyDescription EchoBody() {
  return {.kind = "echo",
          .wiring = {{{"echo", 4}, {"chance", 8}}, {{"push", 4}}},
          .frame_ticks = 10,
          .metrics = {{"score"}},
          .specs = {{.name = "gain", .default_value = "1", .range = {0, 10}, .live = true}}};
}

/// Runs a body over the wire protocol by hand, as a host in another language would. The body
/// behaves as EchoBody, unless `play` makes its frames.
class TestHost {
 public:
  using Spoil = std::function<void(v1::HostAnswer&)>;
  using Play = std::function<void(const v1::InstanceStep&, v1::HostedFrame&)>;

  explicit TestHost(const ClientOptions& options, const BodyDescription& body = EchoBody(),
                    int capacity = 0, Spoil spoil = nullptr, Play play = nullptr)
      : connection_(options),
        context_(connection_.NewContext(true)),
        stream_(connection_.stub().Host(context_.get())),
        spoil_(std::move(spoil)),
        play_(std::move(play)) {
    v1::HostMessage offer;
    wire::Write(body, offer.mutable_offer()->mutable_body());
    offer.mutable_offer()->set_capacity(capacity);
    stream_->Write(offer);
    const bool accepted = stream_->Read(&request_);
    ended_ = std::async(std::launch::async, [this, accepted] {
      for (bool open = accepted; open;) open = stream_->Write(Answer()) && stream_->Read(&request_);
      return stream_->Finish();
    });
  }

  ~TestHost() {
    context_->TryCancel();
    stalls = false;
  }

  /// Waits for the server to end the stream.
  grpc::Status Status() const { return ended_.get(); }

  std::atomic<bool> stalls = false;  ///< In its next step.
  std::atomic<int> instances = 0;
  std::atomic<int> steps = 0;

 private:
  struct Instance {
    Random random;
    float gain = 0;
  };

  v1::HostMessage Answer() {
    v1::HostMessage message;
    v1::HostAnswer& answer = *message.mutable_answer();
    for (const std::uint64_t instance : request_.released()) instances_.erase(instance);
    for (const v1::InstanceStep& step : request_.steps()) Step(step, *answer.add_frames());
    instances = static_cast<int>(instances_.size());
    while (stalls && !request_.steps().empty()) usleep(1000);
    if (spoil_ && !request_.steps().empty()) spoil_(answer);
    return message;
  }

  void Step(const v1::InstanceStep& step, v1::HostedFrame& frame) {
    ++steps;
    if (step.has_seed()) instances_[step.instance()] = {Random(step.seed())};
    if (play_) {
      play_(step, frame);
      return;
    }
    Instance& instance = instances_.at(step.instance());
    if (!step.settings().empty()) instance.gain = std::stof(step.settings().at("gain"));
    *frame.mutable_sensors() = step.actuators();
    frame.mutable_sensors()->add_ticks(0);
    frame.mutable_sensors()->add_channels(4 + instance.random.Below(8));
    frame.mutable_rewards()->add_ticks(0);
    frame.mutable_rewards()->add_weights(instance.gain);
    frame.add_sums(0.25);
    frame.add_counts(1);
    if (request_.draw()) frame.add_shapes()->set_width(steps);
  }

  Connection connection_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientReaderWriter<v1::HostMessage, v1::HostRequest>> stream_;
  Spoil spoil_;
  Play play_;
  v1::HostRequest request_;
  std::map<std::uint64_t, Instance> instances_;
  std::shared_future<grpc::Status> ended_;  ///< Last, as its destructor waits for the thread.
};

}  // namespace spikeloop
