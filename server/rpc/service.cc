#include "spikeloop/server/rpc/service.h"

#include <grpcpp/server_builder.h>

#include <thread>

#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/catalog.h"
#include "spikeloop/proto/messages/checkpoint_file.h"
#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_probes.h"
#include "spikeloop/proto/rpc/status.h"
#include "spikeloop/server/rpc/agent_calls.h"
#include "spikeloop/server/rpc/host_stream.h"
#include "spikeloop/server/rpc/pulse_service.h"
#include "spikeloop/server/storage/replay.h"

namespace spikeloop {
namespace {

using namespace std::chrono_literals;
using grpc::ServerContext;
using grpc::ServerWriter;
using grpc::Status;
using RecordStream = grpc::ServerReaderWriter<v1::Chunk, v1::RecordRequest>;

template <class Message, class Value>
bool Send(ServerWriter<Message>* writer, const Value& value) {
  Message message;
  wire::Write(value, &message);
  return writer->Write(message);
}

void ServeWatcher(Session& session, const v1::WatchRequest& request, ServerContext& context,
                  ServerWriter<v1::View>* writer) {
  const double seconds = request.interval_seconds() == 0 ? 0.1 : request.interval_seconds();
  if (!(seconds >= 0.01 && seconds <= 3600))
    throw UserError("the interval must be from 0.01 to 3600 s");
  while (Send(writer, session.ViewOf(request.replica()))) {
    for (std::chrono::duration<double> left(seconds); left > 0s; left -= Session::kPatience) {
      session.Touch();
      if (context.IsCancelled()) return;
      std::this_thread::sleep_for(std::min<decltype(left)>(left, Session::kPatience));
    }
  }
}

void ServeRecorder(Sessions& sessions, RecordStream& stream) {
  v1::RecordRequest request;
  if (!stream.Read(&request)) return;
  const std::shared_ptr<Session> session = sessions.Find(request.session());
  const std::shared_ptr<Recording> recording = session->Record(request.hold_session());
  const std::unique_ptr<Recording, void (*)(Recording*)> ender(recording.get(),
                                                               [](Recording* r) { r->End(); });

  Recording::State state = Recording::State::kRunning;
  std::string taken;
  std::string_view unsent;
  wire::Chunker chunker;
  v1::Chunk chunk;
  do {
    session->Touch();
    if (request.stop()) recording->End();
    if (unsent.empty()) {
      // Polled, so that a frame never has to wake this thread.
      if (recording->running()) std::this_thread::sleep_for(20ms);
      taken.clear();
      state = recording->Take(taken);
      unsent = taken;
    }
    chunker.Take(unsent, &chunk);
    chunk.set_last(unsent.empty() && state == Recording::State::kEnded);
    if (!stream.Write(chunk)) return;
    if (unsent.empty() && state == Recording::State::kFellBehind) {
      throw UserError(
          Refusal::kOverLimit,
          "the recorder fell {} MiB behind the session; the recording is whole up to there",
          Recording::kMostBacklog >> 20);
    }
  } while (!chunk.last() && stream.Read(&request));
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

  Status GetCatalog(ServerContext* context, const v1::GetCatalogRequest* /*request*/,
                    v1::Catalog* reply) override {
    return Handle(context, [&] {
      wire::Write(MakeCatalog(), reply);
      wire::WriteAll(sessions_.hosts().Offers(), reply->mutable_bodies());
    });
  }

  Status DescribeBody(ServerContext* context, const v1::BodySpec* request,
                      v1::BodyDescription* reply) override {
    return Handle(context, [&] {
      BodySpec spec = wire::Read(*request);
      sessions_.hosts().Resolve(spec, 1);
      wire::Write(spikeloop::DescribeBody(spec), reply);
    });
  }

  Status CreateSession(ServerContext* context, const v1::SessionSpec* request,
                       v1::SessionInfo* reply) override {
    return Handle(context,
                  [&] { wire::Write(sessions_.Create(wire::Read(*request))->Info(), reply); });
  }

  Status GetSession(ServerContext* context, const v1::SessionName* request,
                    v1::SessionInfo* reply) override {
    return Handle(context, [&] { wire::Write(sessions_.Find(request->name())->Info(), reply); });
  }

  Status ListSessions(ServerContext* context, const v1::ListSessionsRequest* /*request*/,
                      ServerWriter<v1::SessionInfo>* writer) override {
    return Handle(context, [&] {
      for (const auto& session : sessions_.All()) Send(writer, session->Info());
    });
  }

  Status CloseSession(ServerContext* context, const v1::SessionName* request,
                      v1::SessionInfo* reply) override {
    return Handle(context, [&] { wire::Write(sessions_.Close(request->name()), reply); });
  }

  Status ApplyEvent(ServerContext* context, const v1::ApplyEventRequest* request,
                    v1::AppliedEvent* reply) override {
    return Handle(context, [&] {
      wire::Write(sessions_.Apply(request->session(), wire::Read(request->event())), reply);
    });
  }

  Status SetPace(ServerContext* context, const v1::SetPaceRequest* request,
                 v1::SessionInfo* reply) override {
    return Handle(context, [&] {
      wire::Write(sessions_.SetPace(request->session(), wire::Read(*request)), reply);
    });
  }

  Status Host(ServerContext* context, HostStream* stream) override {
    return Handle(context, [&] { ServeHost(sessions_.hosts(), *stream, log_); });
  }

  Status Watch(ServerContext* context, const v1::WatchRequest* request,
               ServerWriter<v1::View>* writer) override {
    return Handle(context, [&] {
      ServeWatcher(*sessions_.Find(request->session()), *request, *context, writer);
    });
  }

  Status Probe(ServerContext* context, const v1::ProbeRequest* request,
               v1::ProbeReply* reply) override {
    return Handle(context, [&] {
      wire::Write(sessions_.Find(request->session())->Probe(wire::Read(*request)), reply);
    });
  }

  Status DrawRecording(ServerContext* context, const v1::DrawRecordingRequest* request,
                       v1::DrawnRecording* reply) override {
    return Handle(context, [&] {
      const ReplayedPiece piece = ReplayPiece(request->block(), request->replica());
      reply->set_state(piece.state);
      wire::WriteAll(piece.shapes, reply->mutable_shapes());
      reply->set_difference(piece.difference.value_or(""));
    });
  }

  Status GetHistory(ServerContext* context, const v1::GetHistoryRequest* request,
                    ServerWriter<v1::HistoryItem>* writer) override {
    return Handle(context, [&] {
      const History history = sessions_.Find(request->session())->HistoryOf(request->replica());
      for (const Phase& phase : history.phases) {
        v1::HistoryItem item;
        wire::Write(phase, item.mutable_phase());
        writer->Write(item);
      }
      for (const AppliedEvent& event : history.events) {
        v1::HistoryItem item;
        wire::Write(event, item.mutable_event());
        writer->Write(item);
      }
      if (!request->wants_findings()) return;
      if (history.dropped_findings > 0) {
        v1::HistoryItem item;
        item.set_dropped_findings(history.dropped_findings);
        writer->Write(item);
      }
      for (const AgentFinding& finding : history.findings) {
        v1::HistoryItem item;
        wire::Write(ReplicaFinding{request->replica(), finding}, item.mutable_finding());
        writer->Write(item);
      }
    });
  }

  Status Record(ServerContext* context, RecordStream* stream) override {
    return Handle(context, [&] { ServeRecorder(sessions_, *stream); });
  }

  Status SaveSession(ServerContext* context, const v1::SessionName* request,
                     ServerWriter<v1::Chunk>* writer) override {
    return Handle(context, [&] {
      const std::shared_ptr<Session> session = sessions_.Find(request->name());
      const std::string bytes = EncodeCheckpoint(sessions_.Save(request->name()));
      std::string_view unsent = bytes;
      const auto& metadata = context->client_metadata();
      const auto wish = metadata.find(wire::kChunksKey);
      wire::Chunker chunker(wish != metadata.end() && wish->second == wire::kPacedChunks);
      v1::Chunk chunk;
      do {
        session->Touch();
        chunker.Take(unsent, &chunk);
      } while (writer->Write(chunk) && !chunk.last());
    });
  }

  Status RestoreSession(ServerContext* context,
                        grpc::ServerReader<v1::RestoreSessionRequest>* reader,
                        v1::SessionInfo* reply) override {
    return Handle(context, [&] {
      v1::RestoreSessionRequest request;
      std::string name;
      std::string bytes;
      do {
        if (!reader->Read(&request)) throw UserError("the checkpoint ended before its last chunk");
        if (name.empty()) name = request.name();
      } while (!wire::JoinChunk(request.checkpoint(), bytes));
      wire::Write(sessions_.Restore(name, DecodeCheckpoint(bytes))->Info(), reply);
    });
  }

  Status ForkSession(ServerContext* context, const v1::ForkSessionRequest* request,
                     v1::SessionInfo* reply) override {
    return Handle(context, [&] {
      wire::Write(sessions_
                      .Fork(request->session(), request->copy(),
                            {request->run_agent(), wire::ReadAll(request->events())})
                      ->Info(),
                  reply);
    });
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
