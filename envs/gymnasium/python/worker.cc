#include "spikeloop/envs/gymnasium/python/worker.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "spikeloop/core/text/text.h"

namespace spikeloop::gymnasium {
namespace {

/// Returns a program that holds the files of worker/, and runs its __main__.py.
std::string WorkerProgram() {
  const std::vector<std::pair<const char*, const char*>> files = {
#include "worker_sources.inc"
  };
  nlohmann::json sources;
  for (const auto& [name, text] : files) sources[name] = text;
  return fmt::format("SOURCES = {}\n{}", sources.dump(), sources["__main__"].get<std::string>());
}

std::string RequestFor(const GymnasiumSettings& settings, const std::vector<std::string>& imports) {
  if (const std::optional<MujocoSettings>& robot = settings.robot) {
    nlohmann::json request = {{"text", robot->ShippedText()}};
    const Settings values = ValuesOf(*robot);
    for (const SettingSpec& spec : SpecsOf(*robot)) {
      const std::string& text = values.at(spec.name);
      request[spec.name] =
          spec.type == SettingType::kNumber ? nlohmann::json::parse(text) : nlohmann::json(text);
    }
    return request.dump();
  }
  nlohmann::json request = {{"id", settings.id}, {"arguments", settings.arguments}};
  request["imports"] = request["attributes"] = nlohmann::json::array();
  for (const std::string& module : imports) request["imports"].push_back(Utf8(module));
  for (const auto& [name, range] : settings.attributes) request["attributes"].push_back(name);
  return request.dump();
}

std::string& PreferredPython() {
  static std::string python;
  return python;
}

/// The Pythons that may have Gymnasium, in the order in which they are tried.
std::vector<std::string> LikelyPythons() {
  std::vector<std::filesystem::path> folders;
  for (const char* variable : {"VIRTUAL_ENV", "CONDA_PREFIX"}) {
    if (const char* root = std::getenv(variable); root != nullptr && *root != '\0')
      folders.push_back(std::filesystem::path(root) / "bin");
  }
  std::error_code ignored;
  const std::filesystem::path checkout =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  if (std::filesystem::exists(checkout / "scripts/setup.sh", ignored))
    folders.push_back(checkout / ".venv/bin");
  const char* path = std::getenv("PATH");
  for (std::string_view folder : Split(path != nullptr ? path : "", ':')) {
    if (folder.starts_with('/')) folders.emplace_back(folder);
  }

  std::vector<std::string> pythons;
  if (!PreferredPython().empty()) pythons.push_back(PreferredPython());
  for (const std::filesystem::path& folder : folders) {
    const std::string python = std::filesystem::weakly_canonical(folder, ignored) / "python3";
    if (access(python.c_str(), X_OK) == 0 &&
        std::count(pythons.begin(), pythons.end(), python) == 0)
      pythons.push_back(python);
  }
  return pythons;
}

/// Takes the bounds of each part from the front of `bounds`.
Parts ReadParts(const nlohmann::json& list, std::string_view& bounds) {
  Parts parts;
  for (const nlohmann::json& item : list) {
    Part& part = parts.emplace_back(Part{item.at("name"), item.at("box"), item.at("shape")});
    for (std::vector<double>* side : {&part.low, &part.high}) {
      side->resize(item.at("size"));
      const std::size_t bytes = side->size() * sizeof(double);
      bounds.copy(reinterpret_cast<char*>(side->data()), bytes);
      bounds = bounds.substr(bytes);
    }
  }
  return parts;
}

}  // namespace

void PreferPython(std::string python) { PreferredPython() = std::move(python); }

void CheckObservation(const Task& task, std::span<const double> observation) {
  const double* value = observation.data();
  for (const Part& part : task.observation) {
    for (std::size_t i = 0; i < part.size(); ++i, ++value) {
      if (part.box ? !std::isnan(*value)
                   : *value >= 0 && *value <= part.high[i] && *value == std::floor(*value)) {
        continue;
      }
      throw SystemError("value {} of the environment's observation{} is {}", i,
                        part.name.empty() ? "" : " " + Quote(part.name),
                        std::isnan(*value) ? "NaN" : "not one of the choices of its space");
    }
  }
}

Worker::Worker(GymnasiumSettings settings, std::unique_ptr<WorkerChannel> channel)
    : settings_(std::move(settings)), channel_(std::move(channel)) {
  ReadDescription(Await("the environment has not been described").body);
}

Worker::Worker(const GymnasiumSettings& settings, const std::vector<std::string>& imports)
    : settings_(settings) {
  const std::string request = RequestFor(settings, imports);
  if (const char* chosen = std::getenv("SPIKELOOP_PYTHON"); chosen != nullptr && *chosen != '\0') {
    const std::string flaw = Open(chosen, request);
    if (flaw.empty()) return;
    throw UserError("{}; mend that Python, or name another in SPIKELOOP_PYTHON", flaw);
  }
  std::vector<std::string> flaws;
  for (const std::string& python : LikelyPythons()) {
    if (flaws.emplace_back(Open(python, request)).empty()) return;
  }
  throw UserError(
      "found no Python that can run it. Install {} and what else is missing, or name "
      "another Python in SPIKELOOP_PYTHON:\n  {}",
      settings.robot ? kMujocoKind : kKind,
      flaws.empty() ? "there is no python3 in PATH" : Join(flaws, "\n  "));
}

// An environment that is in the middle of a step may never finish it.
Worker::~Worker() {
  if (owed_ > 0) channel_->Kill();
}

Message Worker::Await(std::string_view delay) {
  for (;;) {
    if (const std::optional<Message> message = Listen(delay)) return *message;
  }
}

std::string Worker::Open(const std::string& python, const std::string& request) {
  silence_ = 0;
  Message answer;
  try {
    channel_ = std::make_unique<PythonProcess>(python, WorkerProgram());
    answer = Await(fmt::format("{} has not started", Printable(python)));
  } catch (const UserError& error) {
    return error.what();
  } catch (const SystemError& error) {
    if (silence_ >= settings_.timeout) throw;
    return fmt::format("{} does not work: {}", Printable(python), error.what());
  }
  if (answer.kind == 'H') {
    channel_->Post({'O', 0, request});
    answer = Await("the environment has not been made");
  }
  if (answer.kind == 'M') return fmt::format("{} {}", Printable(python), Utf8(answer.body));
  ReadDescription(answer.body);
  return "";
}

void Worker::ReadDescription(std::string_view text) {
  const std::size_t end = text.find('\n');
  const auto description = nlohmann::json::parse(text.substr(0, end));
  std::string_view bounds = text.substr(end + 1);
  task_.observation = ReadParts(description.at("observation"), bounds);
  task_.action = ReadParts(description.at("action"), bounds);
  task_.step_seconds = description.at("step_seconds");
  if (const auto& threshold = description.at("threshold"); !threshold.is_null())
    task_.threshold = threshold.get<double>();
  task_.may_be_unstable = settings_.robot.has_value();
  transition_.observation.resize(ValueCount(task_.observation));
  for (const auto& [name, range] : settings_.attributes) {
    const nlohmann::json& value = description.at("attributes").at(name);
    attributes_.push_back(
        {.name = name,
         .type = value.is_number_float() ? SettingType::kNumber : SettingType::kInteger,
         .default_value = value.dump(),
         .range = range,
         .help = "An attribute of the environment.",
         .live = true});
  }
  for (const nlohmann::json& spec : description.value("settings", nlohmann::json::array())) {
    attributes_.push_back({.name = spec.at("name"),
                           .unit = spec.at("unit"),
                           .default_value = fmt::format("{}", spec.at("default").get<double>()),
                           .range = {spec.at("low"), spec.at("high")},
                           .help = spec.at("help"),
                           .live = true});
  }
}

std::optional<Message> Worker::Listen(std::string_view delay) {
  const std::optional<Message> message = channel_->Receive();
  if (!message) {
    silence_ += std::chrono::duration<double>(PythonProcess::kPatience).count();
    if (silence_ < settings_.timeout) return std::nullopt;
    channel_->Kill();
    throw SystemError(
        "{} within {} s, so it seems to hang. If it is only slow, raise the body's timeout", delay,
        settings_.timeout);
  }
  silence_ = 0;
  if (message->kind == 'U') throw UserError("{}", Utf8(message->body));
  if (message->kind == 'X') throw SystemError("{}", Utf8(message->body));
  return message;
}

void Worker::Start(std::uint64_t instance, std::uint32_t seed, const Settings& attributes) {
  Set(instance, attributes);
  channel_->Post({'R', instance, std::to_string(seed)});
  ++owed_;
}

void Worker::Load(std::uint64_t instance, std::uint32_t seed, const Settings& attributes,
                  std::string_view state) {
  Set(instance, attributes);
  channel_->Post({'L', instance, fmt::format("{} {}", seed, state)});
}

void Worker::Watch(std::uint64_t instance) { channel_->Post({'P', instance}); }

void Worker::Set(std::uint64_t instance, const Settings& attributes) {
  for (const auto& [name, value] : attributes)
    channel_->Post({'A', instance, fmt::format("{}={}", name, value)});
}

void Worker::Step(std::uint64_t instance, std::span<const double> action) {
  channel_->Post(
      {'S', instance, {reinterpret_cast<const char*>(action.data()), action.size_bytes()}});
  ++owed_;
}

void Worker::Release(std::uint64_t instance) { channel_->Post({'C', instance}); }

const Transition* Worker::Receive() {
  while (const std::optional<Message> message =
             Listen("the environment has not finished a step or a reset")) {
    if (message->kind == 'P') {
      ReadPicture(message->body);
      continue;
    }
    --owed_;
    transition_.shapes = std::exchange(picture_, {});
    if (unwanted_ == 0) {
      ReadTransition(*message);
      return &transition_;
    }
    --unwanted_;
  }
  return nullptr;
}

void Worker::ReadPicture(std::string_view text) {
  for (const nlohmann::json& shape : nlohmann::json::parse(text)) {
    picture_.push_back({shape.at(0), shape.at(1), shape.at(2), shape.at(3), shape.at(4),
                        shape.at(5), shape.at(6), shape.at(7)});
  }
}

void Worker::ReadTransition(const Message& message) {
  constexpr std::uint64_t kTruncated = 2;  // The higher numbers are mishaps.
  const std::size_t bytes = transition_.observation.size() * sizeof(double);
  if (message.kind != 'T' || message.number > kTruncated + 2 ||
      message.body.size() < sizeof(double) + bytes) {
    throw SystemError("its Python process sent a damaged message");
  }
  transition_.end = static_cast<EpisodeEnd>(std::min(message.number, kTruncated));
  transition_.mishap =
      static_cast<Transition::Mishap>(std::max(message.number, kTruncated) - kTruncated);
  transition_.state = message.body.substr(sizeof(double) + bytes);
  std::memcpy(&transition_.reward, message.body.data(), sizeof(double));
  std::memcpy(transition_.observation.data(), message.body.data() + sizeof(double), bytes);

  if (!std::isfinite(transition_.reward)) {
    throw SystemError("the environment returned the reward {}, which is not a finite number",
                      std::isnan(transition_.reward) ? "NaN" : "infinity");
  }
  CheckObservation(task_, transition_.observation);
}

}  // namespace spikeloop::gymnasium
