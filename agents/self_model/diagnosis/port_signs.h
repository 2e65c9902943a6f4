// Watches the surprisal at each sensor port by itself. On a body with a gait, a damaged part shows
// in one or two ports, and is lost in the sum over them all.
#pragma once

#include "spikeloop/agents/self_model/model/census.h"

namespace spikeloop::self_model {

class PortSigns {
 public:
  /// It watches no port unless the body needs a gait.
  explicit PortSigns(const Anatomy& anatomy)
      : ports_(anatomy.needs_gait() ? anatomy.ports.size() : 0) {}

  bool watching() const { return !ports_.empty(); }
  /// [nats]
  double usual(std::size_t port) const { return ports_[port].usual.mean; }
  /// Returns the strongest sign, as a share of what raises the alarm.
  double level() const;

  /// Weighs each port's surprisal at a frame. Unless `armed`, it only learns what is usual.
  void Note(std::span<const double> surprisals, bool armed);
  void Clear();
  /// Makes the signs rise more slowly for a while, because they have come to nothing.
  void Dull();

  void Persist(Archive& archive);

 private:
  struct Watch {
    Moments usual;
    double sign = 0;
  };

  std::vector<Watch> ports_;
  double dullness_ = 1;  ///< The factor on the limits.
};

}  // namespace spikeloop::self_model
