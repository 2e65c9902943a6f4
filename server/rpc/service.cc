#include "spikeloop/server/rpc/service.h"

#include <grpcpp/server_builder.h>

#include "spikeloop/proto/rpc/status.h"
#include "spikeloop/server/calls/calls.h"
#include "spikeloop/server/calls/record_dialogue.h"
#include "spikeloop/server/rpc/agent_calls.h"
#include "spikeloop/server/rpc/host_stream.h"
#include "spikeloop/server/rpc/pulse_service.h"

namespace spikeloop {
namespace {

using grpc::ServerContext;
using grpc::ServerWriter;
using grpc::Status;
using RecordStream = grpc::ServerReaderWriter<v1::Chunk, v1::RecordRequest>;

template <class Message>
calls::Send<Message> SenderTo(ServerWriter<Message>* writer) {
  return [writer](const Message& message) { return writer->Write(message); };
}

void ServeRecorder(Sessions& sessions, RecordStream& stream) {
  RecordDialogue dialogue(sessions);
  for (v1::RecordRequest request; stream.Read(&request);) {
    const v1::Chunk& chunk = dialogue.Answer(request);
    if (!stream.Write(chunk) || chunk.last()) return;
    dialogue.CheckKeptUp();
  }
}

class Calls final : public spikeloop::Service, public ServiceBase {
 public:
  Calls(grpc::ServerBuilder& builder, Sessions& sessions, const Access& access, const Log& log)
      : sessions_(sessions), access_(access), log_(log), arrivals_(builder.AddCompletionQueue()) {
    builder.RegisterService(this);
    builder.RegisterService(pulse_.get());
  }

  void AcceptAgents(int most) override {
    agents_.emplace(*this, *arrivals_, most, [this](ServerContext& context, AgentStream& stream) {
      return Handle(&context, [&] { ServeAgent(sessions_, stream); });
    });
  }

  void JoinAgents() override { agents_.reset(); }

  Status GetCatalog(ServerContext* context, const v1::GetCatalogRequest* request,
                    v1::Catalog* reply) override {
    return Handle(context, [&] { calls::GetCatalog(sessions_, *request, reply); });
  }

  Status DescribeBody(ServerContext* context, const v1::BodySpec* request,
                      v1::BodyDescription* reply) override {
    return Handle(context, [&] { calls::DescribeBody(sessions_, *request, reply); });
  }

  Status CreateSession(ServerContext* context, const v1::SessionSpec* request,
                       v1::SessionInfo* reply) override {
    return Handle(context, [&] { calls::CreateSession(sessions_, *request, reply); });
  }

  Status GetSession(ServerContext* context, const v1::SessionName* request,
                    v1::SessionInfo* reply) override {
    return Handle(context, [&] { calls::GetSession(sessions_, *request, reply); });
  }

  Status CloseSession(ServerContext* context, const v1::SessionName* request,
                      v1::SessionInfo* reply) override {
    return Handle(context, [&] { calls::CloseSession(sessions_, *request, reply); });
  }

  Status ApplyEvent(ServerContext* context, const v1::ApplyEventRequest* request,
                    v1::AppliedEvent* reply) override {
    return Handle(context, [&] { calls::ApplyEvent(sessions_, *request, reply); });
  }

  Status SetPace(ServerContext* context, const v1::SetPaceRequest* request,
                 v1::SessionInfo* reply) override {
    return Handle(context, [&] { calls::SetPace(sessions_, *request, reply); });
  }

  Status Probe(ServerContext* context, const v1::ProbeRequest* request,
               v1::ProbeReply* reply) override {
    return Handle(context, [&] { calls::Probe(sessions_, *request, reply); });
  }

  Status DrawRecording(ServerContext* context, const v1::DrawRecordingRequest* request,
                       v1::DrawnRecording* reply) override {
    return Handle(context, [&] { calls::DrawRecording(sessions_, *request, reply); });
  }

  Status ForkSession(ServerContext* context, const v1::ForkSessionRequest* request,
                     v1::SessionInfo* reply) override {
    return Handle(context, [&] { calls::ForkSession(sessions_, *request, reply); });
  }

  Status ListSessions(ServerContext* context, const v1::ListSessionsRequest* request,
                      ServerWriter<v1::SessionInfo>* writer) override {
    return Handle(context, [&] { calls::ListSessions(sessions_, *request, SenderTo(writer)); });
  }

  Status GetHistory(ServerContext* context, const v1::GetHistoryRequest* request,
                    ServerWriter<v1::HistoryItem>* writer) override {
    return Handle(context, [&] { calls::GetHistory(sessions_, *request, SenderTo(writer)); });
  }

  Status Watch(ServerContext* context, const v1::WatchRequest* request,
               ServerWriter<v1::View>* writer) override {
    return Handle(context, [&] {
      calls::Watch(sessions_, *request, SenderTo(writer), [&] { return context->IsCancelled(); });
    });
  }

  Status SaveSession(ServerContext* context, const v1::SessionName* request,
                     ServerWriter<v1::Chunk>* writer) override {
    const auto& metadata = context->client_metadata();
    const auto wish = metadata.find(wire::kChunksKey);
    const bool paced = wish != metadata.end() && wish->second == wire::kPacedChunks;
    return Handle(context,
                  [&] { calls::SaveSession(sessions_, *request, SenderTo(writer), paced); });
  }

  Status RestoreSession(ServerContext* context,
                        grpc::ServerReader<v1::RestoreSessionRequest>* reader,
                        v1::SessionInfo* reply) override {
    const auto receive = [reader](v1::RestoreSessionRequest* next) { return reader->Read(next); };
    return Handle(context, [&] { calls::RestoreSession(sessions_, receive, reply); });
  }

  Status Host(ServerContext* context, HostStream* stream) override {
    return Handle(context, [&] { ServeHost(sessions_.hosts(), *stream, log_); });
  }

  Status Record(ServerContext* context, RecordStream* stream) override {
    return Handle(context, [&] { ServeRecorder(sessions_, *stream); });
  }

 private:
  /// Every call passes through here: it checks the token, and turns errors into a status.
  Status Handle(ServerContext* context, const std::function<void()>& work) {
    try {
      if (!IsAdmitted(*context, access_)) {
        throw UserError(Refusal::kUnauthenticated,
                        "the server wants a token, and got none or a wrong one; give it with "
                        "--token-file or SPIKELOOP_TOKEN");
      }
      work();
      return Status::OK;
    } catch (const std::exception& error) {
      Status status = wire::StatusOf(error);
      if (status.error_code() == grpc::INTERNAL || status.error_code() == grpc::UNAUTHENTICATED) {
        log_.Error("call failed", {{"peer", context->peer()}, {"cause", error.what()}});
      }
      return status;
    }
  }

  Sessions& sessions_;
  const Access& access_;
  const Log& log_;
  const std::unique_ptr<grpc::Service> pulse_ = MakePulseService();
  std::unique_ptr<grpc::ServerCompletionQueue> arrivals_;
  std::optional<AgentCalls> agents_;
};

}  // namespace

bool IsAdmitted(const grpc::ServerContextBase& context, const Access& access) {
  const auto header = context.client_metadata().find("authorization");
  return access.Admits(header == context.client_metadata().end()
                           ? std::string_view()
                           : std::string_view(header->second.data(), header->second.size()));
}

std::unique_ptr<Service> Service::Register(grpc::ServerBuilder& builder, Sessions& sessions,
                                           const Access& access, const Log& log) {
  return std::make_unique<Calls>(builder, sessions, access, log);
}

}  // namespace spikeloop
