#include "spikeloop/engine/lane.h"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "spikeloop/core/limits.h"
#include "spikeloop/proto/messages/convert_spikes.h"

namespace spikeloop::engine {
namespace {

double RewardOf(const Frame& frame) {
  double rewards = 0;
  double punishments = 0;
  for (const Spike& spike : frame.rewards) rewards += spike.weight;
  for (const Spike& spike : frame.punishments) punishments += spike.weight;
  return rewards - punishments;
}

}  // namespace

void Lane::Open(int replicas, int epoch, int sensors, int actuators, int frame_ticks) {
  if (replicas < 1 || replicas > limits::kReplicas || std::min(sensors, actuators) < 0 ||
      frame_ticks < 1) {
    throw UserError("no session has this shape");
  }
  if (busy() || pending()) return;
  actions_.resize(replicas);
  frames_.replicas.resize(replicas);
  frames_.epoch = epoch;
  sensors_ = sensors;
  actuators_ = actuators;
  frame_ticks_ = frame_ticks;
  open_ = true;
}

void Lane::set_ahead(bool ahead) {
  ahead_ = ahead;
  if (pending_ == Reply::kPlain) pending_ = Reply::kNone;
}

bool Lane::TakeCounts(const Table& counts, int most, std::span<const double> live) {
  if (counts.shape.empty() || counts.shape.back() != actuators_ ||
      counts.values.size() != actions_.size() * actuators_) {
    return false;
  }
  const double* next = counts.values.data();
  std::int64_t total = 0;
  for (std::size_t k = 0; k < actions_.size(); ++k) {
    Spikes& spikes = actions_[k];
    spikes.clear();
    for (int channel = 0; channel < static_cast<int>(actuators_); ++channel) {
      const std::optional<int> count = WholeUpTo(*next++, most);
      if (!count || (total += *count) > limits::kSpikesPerFrame) return false;
      for (int i = 0; i < *count; ++i) spikes.push_back({0, channel});
    }
    if (!live.empty() && live[k] == 0) spikes.clear();
  }
  return true;
}

bool Lane::Step(const Surprisals& surprisals) {
  notes_.clear();
  for (const auto& [replica, surprisal] : surprisals) {
    if (replica < 0 || replica >= std::ssize(actions_)) return false;
    notes_.push_back({replica, surprisal});
  }
  pending_ = Alone([this] { return Exchange(); });
  if (pending_ != Reply::kPlain) return false;
  ahead_ = false;  // The frame that Python had not read is gone, and this one is still pending.
  return true;
}

// Reading an array can run Python, and so other threads. Each step therefore does that first.

bool Lane::StepCounts(nb::handle counts, const Surprisals& surprisals) {
  if (counts.is_none()) {
    if (!IsReady()) return false;
    for (Spikes& spikes : actions_) spikes.clear();
    return Step(surprisals);
  }
  Table table;
  return table.Read(counts) && IsReady() && table.shape.size() <= 2 &&
         TakeCounts(table, limits::kSpikesPerFrame, {}) && Step(surprisals);
}

bool Lane::StepSpikes(nb::handle spikes, const Surprisals& surprisals) {
  if (!IsReady()) return false;
  std::vector<Spikes> actions(actions_.size());
  std::vector<Spikes*> lists;
  for (Spikes& list : actions) lists.push_back(&list);
  try {
    ReadColumns(spikes, Line::kActuator, lists);
  } catch (const UserError&) {
    return false;
  }
  for (const Spikes& list : actions) {
    if (std::ranges::any_of(list, [](const Spike& spike) { return spike.weight != 1; }))
      return false;
  }
  if (!IsReady() || actions.size() != actions_.size()) return false;
  actions_.swap(actions);
  return Step(surprisals);
}

bool Lane::StepAhead() {
  if (!Step({})) return false;
  // After Ctrl-C the frame stays pending, so that the next step returns it.
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  set_ahead(true);
  return true;
}

nb::object Lane::StepEnv(nb::handle action, int max_spikes, bool raster) {
  Table table;
  if (!table.Read(action) || !IsReady() || table.shape.size() != 1 ||
      !TakeCounts(table, max_spikes, {}) || !StepAhead()) {
    return nb::none();
  }
  const Frame& frame = frames_.replicas.front();
  return nb::make_tuple(Observe(raster, false), RewardOf(frame),
                        frame.end == EpisodeEnd::kTerminated, frame.end == EpisodeEnd::kTruncated);
}

nb::object Lane::StepVector(nb::handle actions, nb::handle live, int max_spikes, bool raster) {
  Table table;
  Table mask;
  if (!table.Read(actions) || !mask.Read(live) || !IsReady() || table.shape.size() != 2 ||
      mask.values.size() != actions_.size() || !TakeCounts(table, max_spikes, mask.values) ||
      !StepAhead()) {
    return nb::none();
  }
  const std::size_t replicas = actions_.size();
  const NewArray<double> rewards({replicas});
  const NewArray<bool> terminated({replicas});
  const NewArray<bool> truncated({replicas});
  for (std::size_t k = 0; k < replicas; ++k) {
    const Frame& frame = frames_.replicas[k];
    const bool counts = mask.values[k] != 0;
    rewards.values[k] = counts ? RewardOf(frame) : 0;
    terminated.values[k] = counts && frame.end == EpisodeEnd::kTerminated;
    truncated.values[k] = counts && frame.end == EpisodeEnd::kTruncated;
  }
  return nb::make_tuple(Observe(raster, true), rewards.array, terminated.array, truncated.array);
}

nb::object Lane::Observe(bool raster, bool batched) const {
  const std::size_t replicas = frames_.replicas.size();
  const auto each_spike = [&](auto mark) {
    for (std::size_t k = 0; k < replicas; ++k) {
      for (const Spike& spike : frames_.replicas[k].sensors) {
        const std::size_t tick = spike.tick;
        const std::size_t channel = spike.channel;
        if (tick >= frame_ticks_ || channel >= sensors_)
          throw SystemError("a sensor spike lies outside its frame or its body");
        mark(k, tick, channel);
      }
    }
  };
  if (raster) {
    const std::array shape = {replicas, frame_ticks_, sensors_};
    const NewArray<std::int8_t> fired(std::span<const std::size_t>(shape).subspan(batched ? 0 : 1));
    std::ranges::fill(fired.values, 0);
    each_spike([&](std::size_t k, std::size_t tick, std::size_t channel) {
      fired.values[(k * frame_ticks_ + tick) * sensors_ + channel] = 1;
    });
    return fired.array;
  }
  const std::array shape = {replicas, sensors_};
  const NewArray<float> rates(std::span<const std::size_t>(shape).subspan(batched ? 0 : 1));
  std::ranges::fill(rates.values, 0.0F);
  each_spike([&](std::size_t k, std::size_t /*tick*/, std::size_t channel) {
    ++rates.values[k * sensors_ + channel];
  });
  const auto ticks = static_cast<float>(frame_ticks_);
  for (float& rate : rates.values) rate = std::min(rate, ticks) / ticks;
  return rates.array;
}

nb::tuple Lane::Columns() const {
  use_.CheckFree();
  const std::size_t replicas = frames_.replicas.size();
  const NewArray<bool> terminated({replicas});
  const NewArray<bool> truncated({replicas});
  for (std::size_t k = 0; k < replicas; ++k) {
    terminated.values[k] = frames_.replicas[k].end == EpisodeEnd::kTerminated;
    truncated.values[k] = frames_.replicas[k].end == EpisodeEnd::kTruncated;
  }
  std::vector<const Spikes*> lists(replicas);
  const auto columns = [&](Line line) {
    for (std::size_t k = 0; k < replicas; ++k) lists[k] = &frames_.replicas[k][line];
    return ColumnsOf(lists);
  };
  return nb::make_tuple(frames_.frame, frames_.tick, columns(Line::kSensor),
                        columns(Line::kStimulation), columns(Line::kReward),
                        columns(Line::kPunishment), terminated.array, truncated.array);
}

std::optional<nb::bytes> Lane::Collect(double seconds) {
  if (pending_ == Reply::kAwaited) {
    const std::chrono::milliseconds patience(
        static_cast<int>(1000 * std::clamp(seconds, 0.0, 1.0)));
    pending_ = Alone([&] { return Await(patience); });
    if (pending_ == Reply::kAwaited) return std::nullopt;
  }
  switch (std::exchange(pending_, Reply::kNone)) {
    case Reply::kPlain: {
      ahead_ = false;
      wire::Told nothing_new;
      v1::ServerMessage message;
      wire::WriteObservation(frames_, &nothing_new, message.mutable_observation());
      return BytesOf(message.SerializeAsString());
    }
    case Reply::kMessage:
      return BytesOf(Alone([this] { return TakeMessage(); }));
    default:
      return BytesOf("");
  }
}

void BindLane(nb::module_& module) {
  using nb::arg;
  nb::class_<Lane>(module, "Lane")
      .def("open", &Lane::Open)
      .def("block", &Lane::Block)
      .def("step_counts", &Lane::StepCounts, arg().none(), arg())
      .def("step_spikes", &Lane::StepSpikes)
      .def("step_env", &Lane::StepEnv, arg().none(), arg(), arg())
      .def("step_vector", &Lane::StepVector, arg().none(), arg(), arg(), arg())
      .def("columns", &Lane::Columns)
      .def("collect", &Lane::Collect)
      .def_prop_ro("busy", &Lane::busy)
      .def_prop_ro("pending", &Lane::pending)
      .def_prop_rw("ahead", &Lane::ahead, &Lane::set_ahead);
}

}  // namespace spikeloop::engine
