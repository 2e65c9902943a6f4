// Hosts a Gymnasium environment or a MuJoCo model: a worker steps it, and the coding translates.
#pragma once

#include <unordered_map>

#include "spikeloop/envs/gymnasium/coding.h"
#include "spikeloop/envs/gymnasium/python/worker.h"
#include "spikeloop/envs/hosted/local_host.h"

namespace spikeloop::gymnasium {

class GymnasiumHost final : public LocalHost {
 public:
  /// Probes the worker's environment, unless the `survey` of an earlier probe is given. `name`
  /// becomes the offer's kind. Throws as Worker and Coding do.
  GymnasiumHost(const std::string& name, const GymnasiumSettings& settings,
                std::unique_ptr<Worker> worker, std::optional<Survey> survey = std::nullopt);

  const Task& task() const { return worker_->task(); }
  const Survey& survey() const { return survey_; }
  const Coding& coding() const { return coding_; }

  const BodyDescription& offer() const override { return offer_; }
  int most_replicas() const override;
  bool saves_state() const override { return saves_state_; }
  void Ask(std::span<const std::uint64_t> released, std::span<const InstanceStep> steps,
           bool draw) override;
  std::optional<std::vector<HostedFrame>> Receive() override;

 private:
  struct Running {
    Instance instance;
    Settings settings = {};  ///< Those that the worker has been told.
  };
  struct Asked {
    Instance* instance;
    bool starts;
  };

  void Begin(const InstanceStep& step, std::uint32_t seed, Running& running);

  std::unique_ptr<Worker> worker_;
  Survey survey_;
  Coding coding_;
  BodyDescription offer_;
  std::unordered_map<std::uint64_t, Running> instances_;
  bool saves_state_;
  std::vector<double> action_;
  bool has_warned_ = false;  ///< Of a reward that is too large for a spike.

  // The open question, and the frames that have come for it.
  std::vector<Asked> asked_;
  bool draw_ = false;
  std::vector<HostedFrame> frames_;
};

}  // namespace spikeloop::gymnasium
