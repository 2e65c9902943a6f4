#include "spikeloop/tests/fuzz/targets.h"

#include <cstring>
#include <sstream>

#include "spikeloop/client/agent/agent_loop.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/spike_files/distance.h"
#include "spikeloop/core/spike_files/spike_file.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/config.h"
#include "spikeloop/experiment/models/spike_model.h"
#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/terminal/listings.h"
#include "spikeloop/proto/messages/checkpoint_file.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_probes.h"
#include "spikeloop/proto/shm/packed_spikes.h"
#include "spikeloop/server/rpc/agent_stream.h"
#include "spikeloop/server/storage/recording_prefix.h"
#include "spikeloop/server/storage/replay.h"
#include "spikeloop/thesis/reproduction.h"
#include "spikeloop/v1/storage.pb.h"

namespace spikeloop {
namespace {

std::string_view Take(std::string_view& bytes, std::size_t count) {
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(taken.size());
  return taken;
}

void Tolerating(const std::function<void()>& work) {
  try {
    work();
  } catch (const UserError&) {
  }
}

BlockReader ReaderOf(std::string_view file, const FileFormat& format) {
  return {std::make_unique<std::istringstream>(std::string(file)), "file", format};
}

std::string WithRightChecksums(std::string_view bytes) {
  std::string file(Take(bytes, bytes.find('\n') + 1));
  while (bytes.size() >= 12) {
    std::uint32_t size = 0;
    std::memcpy(&size, Take(bytes, 12).data(), sizeof size);
    file += FileBlock(Take(bytes, size));
  }
  return file;
}

/// Restores a checkpoint, and uses it.
void UseCheckpoint(const Checkpoint& checkpoint) {
  const auto session = Session::Restore("s", checkpoint, Session::Origin::kCopy, Log());
  const auto link = session->Attach({}, "");
  if (!link->observation().body->hosted) {  // Such a body would wait for its host.
    Tolerating(
        [&] { AgentLoop::Restore(checkpoint.agent).Run(*link, {link->observation().tick + 60}); });
    link->Step(std::vector<Spikes>(link->observation().replicas.size()));
  }
  const History history = session->HistoryOf(0);
  FormatCurveCsv({&history, 1});
  FormatSessionsJson({session->ViewOf(0).session});
  session->Save({});
}

/// Takes the next message of a script, and the byte that says what it is.
std::pair<char, std::string> TakeMessage(std::string_view& script) {
  const std::string_view head = Take(script, 2);
  return {head[0], std::string(Take(script, static_cast<unsigned char>(head[1])))};
}

void ApplyEvent(Sessions& sessions, const std::string& body) {
  v1::Event event;
  if (event.ParseFromString(body)) Tolerating([&] { sessions.Apply("s", wire::Read(event)); });
}

/// Plays the client. Between its messages it applies events, as another client would.
class ScriptedStream final : public AgentStream {
 public:
  ScriptedStream(Sessions& sessions, std::string_view script)
      : sessions_(sessions), script_(script) {}

  bool IsCancelled() override { return true; }
  bool Write(const v1::ServerMessage& message) override {
    if (!v1::ServerMessage().ParseFromString(message.SerializeAsString())) {
      throw std::logic_error("the server sent a message that no client could read");
    }
    return true;
  }

  bool Read(v1::AgentMessage* message) override {
    while (script_.size() >= 2) {
      const auto [kind, body] = TakeMessage(script_);
      if (kind == 'a') return message->ParseFromString(body) && !message->has_use_shared_memory();
      kind == 'e' ? ApplyEvent(sessions_, body) : Unpack(body);
    }
    return false;
  }

 private:
  static void Unpack(const std::string& body) {
    wire::Words words(body.size() / 4);
    std::copy_n(body.data(), 4 * words.size(), reinterpret_cast<char*>(words.data()));
    std::vector<Spikes> actions(2);
    std::vector<AgentNote> notes;
    Tolerating([&] { wire::UnpackActions(words, actions, notes); });
    Observation observation{.replicas = std::vector<Frame>(1)};
    Tolerating([&] { wire::UnpackObservation(words, observation); });
  }

  Sessions& sessions_;
  std::string_view script_;
};

/// Plays the server, which passes on any request that a client makes. A frame follows each.
class AskingLink final : public SessionLink {
 public:
  AskingLink(Sessions& sessions, std::string_view script)
      : sessions_(sessions), link_(sessions.Attach({"s"})), script_(script) {}

  const SessionLinkInfo& info() const override { return link_->info(); }
  const Observation& observation() const override { return link_->observation(); }
  const AgentRequest& request() const override { return request_; }
  void SaveAgent(std::string_view /*state*/) override {}
  void Respond(const AgentResponse& response) override {
    v1::AgentResponse message;
    wire::Write(response, &message);
    responded_ = true;
  }

  StepOutcome TryStep(std::span<const Spikes> actions) override {
    if (std::exchange(responded_, false)) return link_->TryStep(actions);
    ended = script_.size() < 2;
    if (ended) return StepOutcome::kWaiting;
    const auto [kind, body] = TakeMessage(script_);
    if (v1::AgentRequest message; kind == 'r' && message.ParseFromString(body)) {
      request_ = wire::Read(message);
      return StepOutcome::kRequest;
    }
    ApplyEvent(sessions_, body);
    return link_->TryStep(actions);
  }

  std::atomic<bool> ended = false;

 private:
  Sessions& sessions_;
  std::unique_ptr<SessionLink> link_;
  std::string_view script_;
  AgentRequest request_;
  bool responded_ = false;
};

/// The first byte chooses the layout. If an @ follows, the rest of that line has the other options:
/// a byte each for the unit, the rates, blank lines and the first line, and then the time column
/// and the channel columns, with commas between them.
SpikeFileOptions TakeSpikeOptions(std::string_view& bytes) {
  const auto choose = [](std::string_view& from, int choices) {
    const std::string_view byte = Take(from, 1);
    return byte.empty() ? 0 : ((byte[0] & 0x7f) + 12 * choices - '0') % choices;
  };
  SpikeFileOptions options{.layout = static_cast<SpikeLayout>(choose(bytes, 10))};
  if (!bytes.starts_with('@')) return options;
  std::string_view line = Take(bytes, bytes.find('\n')).substr(1);
  Take(bytes, 1);
  if (const int unit = choose(line, 4)) options.unit = static_cast<TimeUnit>(unit - 1);
  const int rates = choose(line, 8);
  if (rates & 1) options.sample_rate = rates & 4 ? 1e-6 : 30'000;
  if (rates & 2) options.bin = rates & 4 ? 1e12 : 0.5;
  options.blank_lines = static_cast<BlankLines>(choose(line, 6) % 3);
  options.first_line = static_cast<FirstLine>(choose(line, 6) % 3);
  const Cells columns = Split(line, ',');
  options.time_column = columns.front();
  options.channel_columns.assign(columns.begin() + 1, columns.end());
  return options;
}

}  // namespace

void FuzzConfig(std::string_view bytes) {
  Tolerating([&] { thesis::CheckPlan(ParseYaml(bytes, "file")); });
  const std::string resolved = FormatYaml(ToConfig(ReadConfig(ParseYaml(bytes, "file"))));
  try {
    if (FormatYaml(ToConfig(ReadConfig(ParseYaml(resolved, "resolved")))) == resolved) return;
  } catch (const UserError& error) {
    throw std::logic_error(std::string("a resolved config is refused: ") + error.what());
  }
  throw std::logic_error("a resolved config reads back as another");
}

void FuzzStored(std::string_view bytes) {
  Tolerating([&] { ReadSingleBlock(ReaderOf(bytes, kCheckpointFormat)); });
  const std::string file = WithRightChecksums(bytes);
  Tolerating([&] { Replay(ReaderOf(file, kRecordingFormat)); });
  std::ostringstream csv;
  Tolerating([&] { ExportSpikes(ReaderOf(file, kRecordingFormat), csv); });
  Tolerating([&] {
    v1::SessionState goal;
    goal.mutable_simulation()->mutable_observation()->set_frame(50);
    CopyRecordingUpTo({goal.SerializeAsString()}, ReaderOf(file, kRecordingFormat),
                      [](std::string_view /*piece*/) {});
  });
  Tolerating([&] {
    const SpikeModel model = ReadSpikeModel(ReaderOf(file, kModelFormat));
    SpikeTrains cue;
    for (const std::string& name : model.inputs) cue.push_back({name, {0}});
    model.Apply(cue, 1, 30 * model.settings.tick_ms);
  });
  UseCheckpoint(DecodeCheckpoint(ReadSingleBlock(ReaderOf(file, kCheckpointFormat))));
}

void FuzzSpikes(std::string_view bytes) {
  const SpikeFileOptions options = TakeSpikeOptions(bytes);
  const SpikeTrains trains = ParseSpikeFile(bytes, "file", options).trains;
  if (SpikeCount(trains) > 20'000) return;  // A few counts of a raster would slow the search.
  const std::string csv = FormatSpikeFile(trains);
  try {
    if (Distance(ParseSpikeFile(csv, "written").trains, trains, 1) == 0) return;
  } catch (const UserError& error) {
    throw std::logic_error(std::string("a written spike file is refused: ") + error.what());
  }
  throw std::logic_error("a written spike file reads back as another");
}

void FuzzStream(std::string_view bytes) {
  Sessions sessions({}, Log());
  sessions.Create({"s", {"grid"}, 1, 2});
  ScriptedStream stream(sessions, bytes);
  ServeAgent(sessions, stream);
}

void FuzzRequests(std::string_view bytes) {
  Sessions sessions({}, Log());
  sessions.Create({"s", {"grid"}, 1, 2});
  AskingLink link(sessions, bytes);
  AgentLoop loop({}, 1, 2);
  loop.Run(link, {.stop = &link.ended});
  try {
    AgentLoop::Restore(loop.Save());
  } catch (const UserError& error) {
    throw std::logic_error(std::string("an edited agent's state is refused: ") + error.what());
  }
}

}  // namespace spikeloop
