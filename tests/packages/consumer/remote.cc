// A server and its client in one program.
#include "spikeloop/client/client.h"
#include "spikeloop/server/server.h"

int main() {
  const spikeloop::Server server({.listen = "127.0.0.1:0"});
  const spikeloop::Client client({.address = server.address().Text()});
  client.CreateSession({.name = "mine", .body = {"grid"}});
  const std::vector<spikeloop::Spikes> actions(1);
  return client.Attach({.session = "mine"})->Step(actions).frame == 1 ? 0 : 1;
}
