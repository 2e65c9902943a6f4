// Decides from the frames of a probe what has happened to the body.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/trial.h"

namespace spikeloop::self_model {

/// What the agent believes a body to be: a model, and the flaws on its lines.
struct Account {
  const BodyModel* model = nullptr;
  Explanation explanation;
};

struct Verdict {
  Account account;
  /// If it is false, the account is only the best there is, and something else has changed too.
  bool complete = true;
};

/// What a diagnosis is made from.
struct Case {
  const FrameLog& log;
  std::int64_t first = 0;  ///< The number of the first frame that the probe caused.
  /// The bodies with this anatomy that the agent remembers. The first is the original one.
  std::vector<Account> known;
  Account present;  ///< What the agent has believed until now.
  double usual = 0;       ///< [nats] The original body's usual surprisal.
  bool repeated = false;  ///< Whether an alarm was dismissed a short while ago.
  bool harmed = false;    ///< Whether the surprisal has stayed high while the rewards have fallen.
  bool last_chance = false;
};

/// Returns nothing if more frames are needed, unless this is the last chance.
std::optional<Verdict> Diagnose(const Case& matter, const Random& random);

}  // namespace spikeloop::self_model
