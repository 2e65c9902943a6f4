#include "spikeloop/experiment/standalone_agent.h"

#include "spikeloop/agents/saved_settings.h"
#include "spikeloop/client/agent/fork_runner.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/experiment/earlier.h"
#include "spikeloop/experiment/saved_agents.h"
#include "spikeloop/experiment/terminal/progress.h"
#include "spikeloop/experiment/terminal/ticker.h"
#include "spikeloop/proto/messages/checkpoint_file.h"

namespace spikeloop {
namespace {

constexpr std::chrono::seconds kReportInterval(5);

SessionInfo FindOrCreate(const Client& client, const StandaloneOptions& options,
                         const Notify& notify) {
  SessionSpec spec = options.config.Session(options.link.session);
  const bool has_events = spec.timeline.size() > 1;
  if (!options.play_timeline) spec.timeline.clear();
  try {
    SessionInfo created = client.CreateSession(spec);
    notify(fmt::format("created session '{}' with the body {}{}", spec.name, spec.body.kind,
                       has_events && !options.play_timeline
                           ? "; pass --timeline to play the config's timeline"
                           : ""));
    return created;
  } catch (const UserError& error) {
    if (error.refusal() != Refusal::kExists) throw;
  }
  return client.GetSession(spec.name);
}

bool GoesOn(const SessionInfo& session, const StandaloneOptions& options) {
  return session.has_saved_agent && !options.fresh && options.load.empty();
}

std::string StateOf(const Client& client, const std::string& name) {
  const SessionInfo session = client.GetSession(name);
  return DescribeState(session, session.body.hosted ? client.GetHistory(name) : History());
}

AgentLoop AgentsFor(const Client& client, const SessionInfo& session,
                    const StandaloneOptions& options, const Notify& notify) {
  if (!GoesOn(session, options))
    return StartAgents(options.config, session.replicas(), options.load);
  const std::string state = client.SaveSession(session.name).agent;
  try {
    AgentLoop saved = AgentLoop::Restore(state);
    const std::string going_on =
        fmt::format("going on as the agent that the session saved at frame {}", saved.frame());
    if (saved.edited()) {
      notify(going_on +
             ". It has been edited, and so keeps its own settings instead of the config's");
      return saved;
    }
    const AgentSettings& wanted = options.config.agent;
    const ConfigNode stated = StatedAgent(options.config, options.stated);
    const std::string note = CheckSavedAgent(saved.settings(), wanted, stated).Note();
    notify(note.empty() ? going_on : fmt::format("{}; {}", going_on, note));
    AgentSettings settings = saved.settings();
    settings.controls = wanted.controls;
    return AgentLoop::Restore(state, &settings);
  } catch (const UserError& error) {
    throw UserError("session '{}': {}. Pass --fresh to replace that agent", session.name,
                    error.what());
  }
}

}  // namespace

std::vector<BodyDescription> OffersFor(const Client& client, const std::string& session) {
  std::vector<BodyDescription> offers = client.GetCatalog().Offers();
  try {
    const BodyDescription body = client.GetSession(session).body;
    if (body.hosted) offers.push_back(body);
  } catch (const UserError& error) {
    if (error.refusal() != Refusal::kNotFound) throw;
  }
  return offers;
}

void RunStandaloneAgent(const Client& client, const StandaloneOptions& options,
                        const Notify& notify) {
  if (!options.checkpoint.empty()) CheckWritable(options.checkpoint);
  const SessionInfo session = FindOrCreate(client, options, notify);
  AgentLoop agents = AgentsFor(client, session, options, notify);
  const std::int64_t first_frame = agents.frame();
  const auto write = [&](const Checkpoint& checkpoint) {
    if (GoesOn(session, options)) {
      KeepEarlierCheckpoint(options.checkpoint, checkpoint);
    } else {
      KeepEarlier(options.checkpoint);
    }
    WriteCheckpoint(options.checkpoint, checkpoint);
  };

  try {
    ForkRunner forks(client, notify);
    forks.Serve(agents);
    const Ticker ticker(kReportInterval, [&] {
      try {
        notify(StateOf(client, session.name));
      } catch (const std::exception&) {  // The loop meets the same trouble, and reports it.
      }
    });
    RunAndReconnect(agents, client, options.link, options.limits, notify);
  } catch (const std::exception&) {
    // Without the session, what the agent has learned is still worth keeping.
    if (!options.checkpoint.empty() && agents.frame() != first_frame)
      write({.agent = agents.Save()});
    throw;
  }

  Checkpoint checkpoint;
  try {
    notify("stopped at " + StateOf(client, session.name));
    if (!options.checkpoint.empty()) checkpoint = client.SaveSession(session.name);
  } catch (const std::exception& error) {
    notify(fmt::format("stopped, without the session: {}", error.what()));
  }
  checkpoint.agent = agents.Save();
  if (!options.checkpoint.empty()) write(checkpoint);
}

}  // namespace spikeloop
