// Trains an agent over gRPC, with the include paths and the names of release 0.1.0.
#include <type_traits>

#include "spikeloop/agents/actor_critic.h"
#include "spikeloop/agents/network_settings.h"
#include "spikeloop/client/agent_loop.h"
#include "spikeloop/client/client.h"
#include "spikeloop/core/link.h"
#include "spikeloop/server/server.h"
#include "spikeloop/server/session.h"

// These names arrive through the includes of the headers above.
static_assert(std::is_class_v<spikeloop::FaultHost> && std::is_class_v<spikeloop::HostLink> &&
              std::is_class_v<spikeloop::Interest>);

int main() {
  spikeloop::AgentSettings settings;
  settings.rule = spikeloop::RuleKind::kPolicyGradient;
  settings.actor_critic = spikeloop::ActorCriticSettings();
  settings.network.layers = {{.name = "hidden", .rule = spikeloop::LayerRule::kNone}};
  if (settings.RuleOf(0) != spikeloop::RuleKind::kNone) return 1;
  if (settings.RuleOf(1) != spikeloop::RuleKind::kPolicyGradient) return 2;

  spikeloop::Wiring wiring = {{{"eye", 3}}, {{"lid"}}};
  auto& [sensors, actuators] = wiring;
  for (auto& [name, size] : sensors) ++size;
  const auto [name, size] = actuators.front();
  if (wiring.sensors.front().size != 4 || name != "lid" || size != 1) return 4;
  const auto [until, stop] = spikeloop::RunLimits{.until = 5};
  const auto [status, content_type, body, headers] = spikeloop::WebResponse();
  if (until != 5 || stop != nullptr || status != 200) return 5;

  const spikeloop::Server server({.listen = "127.0.0.1:0"});
  const spikeloop::Client client({.address = server.address().Text()});
  client.CreateSession({.name = "mine", .body = {"grid"}, .seed = 7});
  const std::unique_ptr<spikeloop::Link> link =
      client.Attach({.session = "mine"}, spikeloop::LinkTransport::kGrpc);
  const spikeloop::LinkInfo& info = link->info();

  spikeloop::AgentLoop loop(settings, info.seed, 1);
  loop.Run(*link, {.until = 1000});
  return info.seed == 7 && client.GetSession("mine").tick >= 1000 ? 0 : 3;
}
