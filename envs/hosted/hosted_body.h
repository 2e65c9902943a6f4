// The stand-in for a body that a client (its host) runs. Whoever steps the Rig first gets the frame
// from the host, and passes it to Supply. Faults, the history and recordings can therefore treat a
// hosted body like any other.
#pragma once

#include <vector>

#include "spikeloop/core/random.h"
#include "spikeloop/core/session/hosting.h"
#include "spikeloop/envs/body.h"

namespace spikeloop {

class HostedBody final : public Body {
 public:
  /// Throws UserError for a bad offer or setting.
  HostedBody(BodyDescription offer, const Settings& settings, Random random);

  /// Sets the frame that the next Step returns. It must have been checked, and must live until
  /// then.
  void Supply(const HostedFrame& hosted) { supplied_ = &hosted; }
  /// Returns the seed for an instance that the host starts at this step. An instance that replaces
  /// a lost one thus gets another seed.
  std::uint32_t seed() const;
  bool has_stepped() const { return steps_ > 0; }
  /// The HostedFrame::state of the newest frame.
  const std::string& state() const { return state_; }
  void set_state(std::string state) { state_ = std::move(state); }

  BodyDescription Describe() const override { return offer_; }
  Fields settings() override;
  void Step(std::span<const Spike> actuators, Frame& frame) override;
  std::span<const Tally> metrics() const override { return metrics_; }
  std::vector<Shape> Draw() const override { return shapes_; }
  /// This leaves out state(), which its owner stores beside it.
  void Persist(Archive& archive) override;

 private:
  /// The value of one setting. Only the member of the setting's type is used.
  struct Value {
    bool flag = false;
    std::int64_t integer = 0;
    double number = 0;
    int choice = 0;
    std::string text;
  };

  BodyDescription offer_;
  Random random_;
  std::vector<Value> values_;
  std::int64_t steps_ = 0;
  std::vector<Tally> metrics_;
  std::vector<Shape> shapes_ = {{.width = 1, .height = 1, .color = 0xf4f1ea}};
  std::string state_;
  const HostedFrame* supplied_ = nullptr;
};

}  // namespace spikeloop
