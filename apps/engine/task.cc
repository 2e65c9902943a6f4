// Makes a body of a Gymnasium environment that is an object in this process.
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>

#include <cstring>
#include <deque>

#include "spikeloop/engine/controller.h"
#include "spikeloop/engine/embedded_server.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/gymnasium/python/gymnasium_host.h"

namespace spikeloop::engine {
namespace {

/// Passes the worker's messages to a Python function, on the thread that waits for the answer.
class CallChannel final : public gymnasium::WorkerChannel {
 public:
  CallChannel(nb::object answer, std::string_view description)
      : answer_(std::move(answer)), body_(description) {}
  ~CallChannel() override {
    const WithGil locked;
    answer_.reset();
  }

  /// There is only one instance, and it belongs to the user, so it is never closed or drawn.
  void Post(const gymnasium::Message& message) override {
    if (message.kind == 'R' || message.kind == 'S')
      posted_.emplace_back(message.kind == 'R', message.body);
  }

  std::optional<gymnasium::Message> Receive() override {
    if (!std::exchange(described_, true)) return gymnasium::Message{'D', 0, body_};
    if (posted_.empty()) throw SystemError("the environment was asked for nothing");
    const auto [resets, request] = std::move(posted_.front());
    posted_.pop_front();

    const WithGil locked;
    const nb::tuple arguments = nb::make_tuple(resets, BytesOf(request));
    const nb::object reply = nb::steal(
        UnlessExiting([&] { return PyObject_CallObject(answer_.ptr(), arguments.ptr()); }));
    if (!reply.is_valid()) throw nb::python_error();
    const auto [end, reward, values] = nb::cast<std::tuple<unsigned, double, nb::bytes>>(reply);
    body_.assign(reinterpret_cast<const char*>(&reward), sizeof reward).append(ViewOf(values));
    return gymnasium::Message{'T', end, body_};
  }

  void Kill() const override {}

 private:
  nb::object answer_;
  std::string body_;
  bool described_ = false;
  std::deque<std::pair<bool, std::string>> posted_;
};

class Task {
 public:
  Task(const std::string& name, nb::object answer, const nb::bytes& description, int frame_ticks,
       int probe_steps, const Task* earlier) {
    const auto settings =
        ReadSettings<gymnasium::GymnasiumSettings>({{"id", name},
                                                    {"frame_ticks", std::to_string(frame_ticks)},
                                                    {"probe_steps", std::to_string(probe_steps)}});
    auto worker = std::make_unique<gymnasium::Worker>(
        settings, std::make_unique<CallChannel>(std::move(answer), ViewOf(description)));
    std::optional<gymnasium::Survey> survey;
    if (earlier != nullptr) survey = earlier->host_->survey();
    if (survey && survey->ranges.size() != ValueCount(worker->task().observation))
      throw UserError("the earlier environment had another observation space");
    kind_ = gymnasium::ValidName(name);
    if (FindNamed(BodyKinds(), kind_) != nullptr) kind_ += "_2";
    const WithoutGil unlocked;
    host_ = std::make_shared<gymnasium::GymnasiumHost>(kind_, settings, std::move(worker), survey);
    frame_.body = std::make_shared<const BodyDescription>(host_->offer());
  }

  EmbeddedServer Start(const std::string& session, std::uint64_t seed) const {
    EmbeddedServer server({host_});
    server.sessions()->Create({session, {kind_}, seed});
    return server;
  }

  /// Returns the controller's action for an observation. Both are doubles, as the worker has them.
  nb::bytes Respond(Controller& controller, const nb::bytes& values) {
    std::vector<double> observation(ValueCount(host_->task().observation));
    if (values.size() != observation.size() * sizeof(double))
      throw UserError("the observation does not fit the environment's space");
    std::memcpy(observation.data(), values.c_str(), values.size());
    try {
      CheckObservation(host_->task(), observation);
    } catch (const SystemError& error) {
      throw UserError("{}", error.what());
    }
    frame_.tick = ++frame_.frame * frame_.body->frame_ticks;
    frame_.replicas = {host_->coding().Start(observation).frame};
    // A copy, because another thread may come here while this one has let go of the GIL.
    const Spikes spikes = controller.Act(Observation(frame_)).front();
    std::vector<double> action;
    host_->coding().actions().Decode(spikes, ties_, action);
    return nb::bytes(action.data(), action.size() * sizeof(double));
  }

 private:
  std::string kind_;
  std::shared_ptr<gymnasium::GymnasiumHost> host_;
  // For Respond.
  Observation frame_{.agent_settings = std::make_shared<const Settings>()};
  Random ties_;
};

}  // namespace

void BindTask(nb::module_& module) {
  using nb::arg;
  nb::class_<Task>(module, "Task")
      .def(nb::init<const std::string&, nb::object, const nb::bytes&, int, int, const Task*>(),
           arg(), arg(), arg(), arg(), arg(), arg().none())
      .def("start", &Task::Start)
      .def("respond", &Task::Respond);
}

}  // namespace spikeloop::engine
