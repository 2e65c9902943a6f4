#include "spikeloop/server/web/grpc_web.h"

#include <grpcpp/channel.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include "spikeloop/core/error.h"
#include "spikeloop/proto/rpc/grpc_runtime.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop {
namespace {

constexpr const char* kContentType = "application/grpc-web+proto";
constexpr std::size_t kFrameHead = 5;  ///< A byte of flags, and a big-endian length.
constexpr char kTrailers = '\x80';
constexpr std::chrono::seconds kLongestCall(60);
/// A reply is held whole, and a checkpoint could be half a gigabyte.
constexpr std::size_t kLargestDownloadMib = 64;

std::string FrameHead(char flags, std::size_t length) {
  std::string head(1, flags);
  for (int shift = 24; shift >= 0; shift -= 8) head += static_cast<char>(length >> shift);
  return head;
}

std::string TrailersOf(const grpc::Status& status) {
  std::string text =
      fmt::format("grpc-status: {}\r\ngrpc-message: ", static_cast<int>(status.error_code()));
  for (const unsigned char c : status.error_message()) {
    text += c < ' ' || c > '~' || c == '%' ? fmt::format("%{:02X}", c)
                                           : std::string(1, static_cast<char>(c));
  }
  return text + "\r\n";
}

WebResponse Forward(const std::shared_ptr<grpc::Channel>& channel, const std::string& token,
                    const WebRequest& request) {
  const std::string_view body = request.body;
  if (body.size() < kFrameHead || !body.starts_with(FrameHead(0, body.size() - kFrameHead)))
    throw UserError("the body must be one gRPC-Web message, not compressed");

  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kLongestCall);
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
  const auto call = grpc::GenericStub(channel).PrepareCall(&context, request.path, &queue);
  const auto succeeds = [&] {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };

  WebResponse response{.content_type = kContentType};
  const bool saving = request.path.ends_with("/SaveSession");
  bool too_large = false;
  call->StartCall(&queue);
  if (succeeds()) {
    const grpc::Slice message(body.data() + kFrameHead, body.size() - kFrameHead);
    call->WriteLast(grpc::ByteBuffer(&message, 1), {}, &queue);
    succeeds();
    grpc::ByteBuffer reply;
    for (call->Read(&reply, &queue); succeeds(); call->Read(&reply, &queue)) {
      std::vector<grpc::Slice> slices;
      if (!reply.Dump(&slices).ok()) throw SystemError("cannot read the service's reply");
      response.body += FrameHead(0, reply.Length());
      for (const grpc::Slice& slice : slices) response.body.append(slice.begin(), slice.end());
      too_large = saving && response.body.size() > kLargestDownloadMib << 20;
      if (too_large) {
        context.TryCancel();
        break;
      }
    }
  }
  grpc::Status status;
  call->Finish(&status, &queue);
  succeeds();
  if (too_large) {
    response.body.clear();
    status = {grpc::RESOURCE_EXHAUSTED,
              fmt::format("a browser can save a checkpoint of up to {} MiB; use `spikeloop save`",
                          kLargestDownloadMib)};
  }
  const std::string trailers = TrailersOf(status);
  response.body += FrameHead(kTrailers, trailers.size()) + trailers;
  return response;
}

}  // namespace

Routes GrpcWebRoutes(const std::shared_ptr<grpc::Channel>& channel, const std::string& token) {
  const auto* service = v1::Empty::descriptor()->file()->FindServiceByName("Spikeloop");
  Routes routes;
  for (int i = 0; i < service->method_count(); ++i) {
    const auto* method = service->method(i);
    if (method->client_streaming() || method->name() == "Watch") continue;
    routes[fmt::format("/{}/{}", service->full_name(), method->name())] = {
        [=](const WebRequest& request) { return Forward(channel, token, request); },
        {kContentType, "application/grpc-web"}};
  }
  return routes;
}

Routes GrpcWebRoutes(const Address& server, const std::string& token) {
  if (!server.IsLocal())
    throw UserError("{} is on another machine; start that server with --web", server.Text());
  wire::PrepareGrpc();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, "localhost");
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  return GrpcWebRoutes(
      grpc::CreateCustomChannel(server.GrpcTarget(), grpc::InsecureChannelCredentials(), arguments),
      token);
}

}  // namespace spikeloop
