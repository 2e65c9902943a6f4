#include "spikeloop/engine/embedded_server.h"

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "spikeloop/core/text/text.h"
#include "spikeloop/server/calls/calls.h"

namespace spikeloop::engine {
namespace {

using Messages = std::vector<std::string>;
using Method = std::function<void(Sessions&, const Messages& requests, Messages& replies)>;

template <class Request, class Reply>
Method Unary(void (*call)(Sessions&, const Request&, Reply*)) {
  return [call](Sessions& sessions, const Messages& requests, Messages& replies) {
    Reply reply;
    call(sessions, Parse<Request>(requests.at(0)), &reply);
    replies.push_back(reply.SerializeAsString());
  };
}

/// `more` says whether the caller wants every reply, or only the first.
template <class Request, class Reply, class... Options>
Method Streamed(void (*call)(Sessions&, const Request&, const calls::Send<Reply>&, Options...),
                bool more, std::decay_t<Options>... options) {
  return [=](Sessions& sessions, const Messages& requests, Messages& replies) {
    const auto send = [&](const Reply& reply) {
      replies.push_back(reply.SerializeAsString());
      return more;
    };
    call(sessions, Parse<Request>(requests.at(0)), send, options...);
  };
}

void Restore(Sessions& sessions, const Messages& requests, Messages& replies) {
  auto next = requests.begin();
  const auto receive = [&](v1::RestoreSessionRequest* request) {
    return next != requests.end() && request->ParseFromString(*next++);
  };
  v1::SessionInfo reply;
  calls::RestoreSession(sessions, receive, &reply);
  replies.push_back(reply.SerializeAsString());
}

Method MethodOf(const std::string& name) {
  if (name == "GetCatalog") return Unary(calls::GetCatalog);
  if (name == "DescribeBody") return Unary(calls::DescribeBody);
  if (name == "CreateSession") return Unary(calls::CreateSession);
  if (name == "GetSession") return Unary(calls::GetSession);
  if (name == "CloseSession") return Unary(calls::CloseSession);
  if (name == "ApplyEvent") return Unary(calls::ApplyEvent);
  if (name == "SetPace") return Unary(calls::SetPace);
  if (name == "Probe") return Unary(calls::Probe);
  if (name == "ForkSession") return Unary(calls::ForkSession);
  if (name == "DrawRecording") return Unary(calls::DrawRecording);
  if (name == "ListSessions") return Streamed(calls::ListSessions, true);
  if (name == "GetHistory") return Streamed(calls::GetHistory, true);
  if (name == "SaveSession") return Streamed(calls::SaveSession, true, /*paced=*/false);
  if (name == "Watch") return Streamed(calls::Watch, false, /*cancelled=*/[] { return true; });
  if (name == "RestoreSession") return Restore;
  throw UserError(Refusal::kNotFound, "the engine has no call {}", Quote(name));
}

std::vector<nb::bytes> Call(const EmbeddedServer& server, const std::string& method,
                            const std::vector<nb::bytes>& given) {
  Messages requests;
  for (const nb::bytes& request : given) requests.emplace_back(ViewOf(request));
  Messages replies;
  Unlocked([&] { MethodOf(method)(*server.sessions(), requests, replies); });
  std::vector<nb::bytes> result;
  for (std::string& reply : replies) result.push_back(BytesOf(std::exchange(reply, {})));
  return result;
}

}  // namespace

void BindServer(nb::module_& module) {
  nb::class_<EmbeddedServer>(module, "Server")
      .def(nb::init<>())
      .def("call", Call)
      .def("stop",
           [](const EmbeddedServer& server) { Unlocked([&] { server.sessions()->Stop(); }); });
}

}  // namespace spikeloop::engine
