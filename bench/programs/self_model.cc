// Tries the self-model on faults. Usage: bench_self_model CONFIG [PATH=VALUE |
// tuning.NAME=VALUE]...
//
// The agent learns the config's first phase. Each later phase is a trial of its own: it starts from
// where the first one ended, and adds the faults among its events. A line of JSON for each phase
// gives the score in each tenth, the seconds, and the findings, with times in frames from its
// start.
#include "spikeloop/agents/self_model/self_model.h"

#include <chrono>
#include <iostream>
#include <nlohmann/json.hpp>

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/rig.h"
#include "spikeloop/experiment/config_source.h"

namespace spikeloop {
namespace {

using self_model::Tuning;

constexpr std::string_view kPrefix = "tuning.";
constexpr int kParts = 10;

void Tune(const std::string& word, Tuning& tuning) {
  const std::map<std::string, double Tuning::*> values = {
      {"learning_rate", &Tuning::learning_rate},
      {"surprise_slack", &Tuning::surprise_slack},
      {"surprise_limit", &Tuning::surprise_limit},
      {"surprise_frames", &Tuning::surprise_frames},
      {"loss_limit", &Tuning::loss_limit},
      {"single_share", &Tuning::single_share},
      {"boldness", &Tuning::boldness},
      {"fit_margin", &Tuning::fit_margin},
      {"test_share", &Tuning::test_share},
      {"fallback_lead", &Tuning::fallback_lead}};
  const std::size_t equals = word.find('=');
  tuning.*values.at(word.substr(kPrefix.size(), equals - kPrefix.size())) =
      std::stod(word.substr(equals + 1));
}

/// A body, and an agent with the rule `rehearsal` and a self-model.
class Pair {
 public:
  Pair(const Config& config, const Tuning& tuning)
      : body_(std::make_shared<BodyDescription>(DescribeBody(config.body))),
        rig_(body_, Random(config.seed).Derive("body"), limits::kSpikesPerFrame),
        agent_(
            [&settings = config.agent](Random random) {
              return FindRuleType("rehearsal")
                  .make_learner(settings.SectionOf("rehearsal"),
                                {"rehearsal", settings.network, settings.AllLayers(), random, {}});
            },
            Random(config.seed), ChannelCount(config.agent.AllLayers()), tuning) {}

  void Connect() { agent_.Connect(body_->wiring); }

  nlohmann::json Play(const PhaseConfig& phase) {
    for (const Event& event : phase.events)
      rig_.Add(rig_.Prepare(std::get<AddFault>(event).fault, tick_));
    nlohmann::json result = {{"phase", phase.name}, {"findings", nlohmann::json::array()}};
    const Ticks first = tick_;
    const int ticks = body_->frame_ticks;
    const auto start = std::chrono::steady_clock::now();
    Frame frame;
    for (int part = 1; part <= kParts; ++part) {
      const Tally before = rig_.body().metrics()[0];
      for (; tick_ < first + phase.ticks * part / kParts; tick_ += ticks) {
        rig_.Step(tick_, actuators_, frame);
        agent_.Process(frame, ticks, actuators_);
        for (const AgentFinding& found : agent_.findings()) {
          result["findings"].push_back({{"frame", (found.tick - first) / ticks},
                                        {"noticed", (found.noticed_tick - first) / ticks},
                                        {"kind", found.kind},
                                        {"target", found.target}});
        }
      }
      const Tally after = rig_.body().metrics()[0];
      const double score = (after.sum - before.sum) / std::max(after.count - before.count, 1e-9);
      result["scores"].push_back(std::min(score, 1.0));
    }
    result["seconds"] =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
  }

  void Persist(Archive& archive) {
    rig_.Persist(archive);
    agent_.Persist(archive);
    archive.Value(tick_);
    archive.Value(actuators_, Line::kActuator, ChannelCount(body_->wiring.actuators),
                  body_->frame_ticks);
  }

 private:
  std::shared_ptr<const BodyDescription> body_;
  Rig rig_;
  SelfModel agent_;
  Ticks tick_ = 0;
  Spikes actuators_;
};

void Measure(const Config& config, const Tuning& tuning) {
  Pair healthy(config, tuning);
  healthy.Connect();
  std::cout << healthy.Play(config.timeline.front()) << "\n";
  const std::string saved = SaveState(healthy);
  for (const PhaseConfig& phase : std::span(config.timeline).subspan(1)) {
    Pair pair(config, tuning);
    RestoreState(pair, saved);
    std::cout << pair.Play(phase) << "\n" << std::flush;
  }
}

}  // namespace
}  // namespace spikeloop

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  spikeloop::self_model::Tuning tuning;
  std::vector<std::string> changes = {"agent.rule=rehearsal"};
  for (const std::string word : std::span(argv + 2, argv + argc)) {
    if (word.starts_with(spikeloop::kPrefix)) {
      spikeloop::Tune(word, tuning);
    } else {
      changes.push_back(word);
    }
  }
  spikeloop::Measure(spikeloop::LoadConfig(argv[1], changes), tuning);
}
