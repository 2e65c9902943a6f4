// Decides from the frames of a probe what has happened to the body.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/trial.h"

namespace spikeloop::self_model {

/// What the agent believes a body to be: a model, and the flaws on its lines.
struct Account {
  const BodyModel* model = nullptr;
  Explanation explanation;
  /// For a body with a gait, the sensor ports in which it differs most from the original one.
  std::vector<int> marks = {};
};

struct Verdict {
  Account account;
  /// If it is false, the account is only the best there is, and something else has changed too.
  bool complete = true;
  /// If it is false, more frames are needed. The account is then a suspicion, or is empty.
  bool conclusive = true;
  /// For a body with a gait, the sensor ports in which a change shows that no account explains.
  std::vector<int> ports = {};
  bool wants_stirring = false;  ///< Whether a probe that only watches should now move the body.
};

/// What a diagnosis is made from.
struct Case {
  const FrameLog& log;
  std::int64_t first = 0;  ///< The number of the first frame that the probe caused.
  /// The bodies with this anatomy that the agent remembers. The first is the original one.
  std::vector<Account> known;
  Account present;   ///< What the agent has believed until now.
  double usual = 0;  ///< [nats] The original body's usual surprisal.
  // The functions of the same names in Alarm give these four.
  double tolerance = 1;
  bool repeated = false;
  bool persistent = false;
  bool ailing = false;
  bool amplified = false;  ///< Whether the probe has sent extra spikes.
  bool last_chance = false;
  bool counts_only = false;  ///< Whether to look only for the flaws that the counts of spikes show.
};

/// The verdict is always conclusive if this is the last chance.
Verdict Diagnose(const Case& matter, const Tuning& tuning, const Random& random);

}  // namespace spikeloop::self_model
