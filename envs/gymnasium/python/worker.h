// The Python code that runs the instances of one Gymnasium environment or MuJoCo model. It is
// the package in worker/, whose serving.py lists the messages.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "spikeloop/core/settings.h"
#include "spikeloop/envs/gymnasium/probe.h"
#include "spikeloop/envs/gymnasium/python/gymnasium_settings.h"
#include "spikeloop/envs/gymnasium/python/python_process.h"

namespace spikeloop::gymnasium {

/// Makes `python` the first one that a Worker tries, unless SPIKELOOP_PYTHON names another. Call it
/// before any thread makes a Worker.
void PreferPython(std::string python);

/// Throws SystemError unless these are the values of an observation that fits the task.
void CheckObservation(const Task& task, std::span<const double> observation);

/// A call throws UserError if the settings or the Python installation are to blame, and SystemError
/// if the environment fails, crashes or hangs.
class Worker {
 public:
  /// Starts the Python in SPIKELOOP_PYTHON, or else the first that has the packages. That
  /// imports the modules and makes the instance 0, which still has to be started.
  Worker(const GymnasiumSettings& settings, const std::vector<std::string>& imports);
  /// Takes a worker that has its environment already. Its first message must be the description.
  Worker(GymnasiumSettings settings, std::unique_ptr<WorkerChannel> channel);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  const Task& task() const { return task_; }
  /// The settings' attributes and those of a MuJoCo model, with the values that it gives them.
  const std::vector<SettingSpec>& attributes() const { return attributes_; }

  // These calls do not wait. Start and Step are each answered by one Transition, in order.
  /// Makes the instance unless it exists, sets those attributes, and begins an episode.
  void Start(std::uint64_t instance, std::uint32_t seed, const Settings& attributes);
  /// Does the same with a Transition::state, and is not answered. If the state does not fit, the
  /// next Step begins an episode from the seed.
  void Load(std::uint64_t instance, std::uint32_t seed, const Settings& attributes,
            std::string_view state);
  /// Asks for a picture with the answer to the next Start or Step.
  void Watch(std::uint64_t instance);
  void Set(std::uint64_t instance, const Settings& attributes);
  void Step(std::uint64_t instance, std::span<const double> action);
  void Release(std::uint64_t instance);
  /// Drops the answers that have not been received.
  void Forget() { unwanted_ = owed_; }

  /// Returns the next answer, which lasts until the next call, or null if it takes a while.
  const Transition* Receive();

 private:
  /// `delay` says what has not happened, for the error at the timeout.
  std::optional<Message> Listen(std::string_view delay);
  Message Await(std::string_view delay);
  /// Starts the Python, and returns why it is of no use, or "" if it has described the environment.
  std::string Open(const std::string& python, const std::string& request);
  void ReadDescription(std::string_view text);
  void ReadPicture(std::string_view text);
  void ReadTransition(const Message& message);

  GymnasiumSettings settings_;
  std::unique_ptr<WorkerChannel> channel_;
  Task task_;
  std::vector<SettingSpec> attributes_;
  Transition transition_;
  std::vector<Shape> picture_;  ///< It belongs to the next transition.
  int owed_ = 0;
  int unwanted_ = 0;
  /// [s] It is counted in waits, so that time for which the program is suspended is left out.
  double silence_ = 0;
};

}  // namespace spikeloop::gymnasium
