#include "spikeloop/server/rpc/host_stream.h"

#include "spikeloop/server/calls/host_dialogue.h"

namespace spikeloop {

void ServeHost(Hosts& hosts, HostStream& stream, const Log& log) {
  HostDialogue dialogue(hosts, log);
  v1::HostMessage message;
  while (stream.Read(&message) && stream.Write(dialogue.Answer(message))) {
  }
}

}  // namespace spikeloop
