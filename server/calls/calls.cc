#include "spikeloop/server/calls/calls.h"

#include <thread>

#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/catalog.h"
#include "spikeloop/proto/messages/checkpoint_file.h"
#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_probes.h"
#include "spikeloop/server/storage/replay.h"

namespace spikeloop::calls {
namespace {

using namespace std::chrono_literals;

template <class Message, class Value>
bool SendValue(const Send<Message>& send, const Value& value) {
  Message message;
  wire::Write(value, &message);
  return send(message);
}

}  // namespace

void GetCatalog(Sessions& sessions, const v1::GetCatalogRequest& /*request*/, v1::Catalog* reply) {
  wire::Write(MakeCatalog(), reply);
  wire::WriteAll(sessions.hosts().Offers(), reply->mutable_bodies());
}

void DescribeBody(Sessions& sessions, const v1::BodySpec& request, v1::BodyDescription* reply) {
  BodySpec spec = wire::Read(request);
  sessions.hosts().Resolve(spec, 1);
  wire::Write(spikeloop::DescribeBody(spec), reply);
}

void CreateSession(Sessions& sessions, const v1::SessionSpec& request, v1::SessionInfo* reply) {
  wire::Write(sessions.Create(wire::Read(request))->Info(), reply);
}

void GetSession(Sessions& sessions, const v1::SessionName& request, v1::SessionInfo* reply) {
  wire::Write(sessions.Find(request.name())->Info(), reply);
}

void CloseSession(Sessions& sessions, const v1::SessionName& request, v1::SessionInfo* reply) {
  wire::Write(sessions.Close(request.name()), reply);
}

void ApplyEvent(Sessions& sessions, const v1::ApplyEventRequest& request, v1::AppliedEvent* reply) {
  wire::Write(sessions.Apply(request.session(), wire::Read(request.event())), reply);
}

void SetPace(Sessions& sessions, const v1::SetPaceRequest& request, v1::SessionInfo* reply) {
  wire::Write(sessions.SetPace(request.session(), wire::Read(request)), reply);
}

void Probe(Sessions& sessions, const v1::ProbeRequest& request, v1::ProbeReply* reply) {
  wire::Write(sessions.Find(request.session())->Probe(wire::Read(request)), reply);
}

void ForkSession(Sessions& sessions, const v1::ForkSessionRequest& request,
                 v1::SessionInfo* reply) {
  const std::shared_ptr<Session> fork = sessions.Fork(
      request.session(), request.copy(), {request.run_agent(), wire::ReadAll(request.events())});
  wire::Write(fork->Info(), reply);
}

void DrawRecording(Sessions& /*sessions*/, const v1::DrawRecordingRequest& request,
                   v1::DrawnRecording* reply) {
  const ReplayedPiece piece = ReplayPiece(request.block(), request.replica());
  reply->set_state(piece.state);
  wire::WriteAll(piece.shapes, reply->mutable_shapes());
  reply->set_difference(piece.difference.value_or(""));
}

void ListSessions(Sessions& sessions, const v1::ListSessionsRequest& /*request*/,
                  const Send<v1::SessionInfo>& send) {
  for (const auto& session : sessions.All()) SendValue(send, session->Info());
}

void GetHistory(Sessions& sessions, const v1::GetHistoryRequest& request,
                const Send<v1::HistoryItem>& send) {
  const History history = sessions.Find(request.session())->HistoryOf(request.replica());
  for (const Phase& phase : history.phases) {
    v1::HistoryItem item;
    wire::Write(phase, item.mutable_phase());
    send(item);
  }
  for (const AppliedEvent& event : history.events) {
    v1::HistoryItem item;
    wire::Write(event, item.mutable_event());
    send(item);
  }
  if (!request.wants_findings()) return;
  if (history.dropped_findings > 0) {
    v1::HistoryItem item;
    item.set_dropped_findings(history.dropped_findings);
    send(item);
  }
  for (const AgentFinding& finding : history.findings) {
    v1::HistoryItem item;
    wire::Write(ReplicaFinding{request.replica(), finding}, item.mutable_finding());
    send(item);
  }
}

void Watch(Sessions& sessions, const v1::WatchRequest& request, const Send<v1::View>& send,
           const std::function<bool()>& cancelled) {
  const std::shared_ptr<Session> session = sessions.Find(request.session());
  const double seconds = request.interval_seconds() == 0 ? 0.1 : request.interval_seconds();
  if (!(seconds >= 0.01 && seconds <= 3600))
    throw UserError("the interval must be from 0.01 to 3600 s");
  while (SendValue(send, session->ViewOf(request.replica()))) {
    for (std::chrono::duration<double> left(seconds); left > 0s; left -= Session::kPatience) {
      session->Touch();
      if (cancelled()) return;
      std::this_thread::sleep_for(std::min<decltype(left)>(left, Session::kPatience));
    }
  }
}

void SaveSession(Sessions& sessions, const v1::SessionName& request, const Send<v1::Chunk>& send,
                 bool paced) {
  const std::shared_ptr<Session> session = sessions.Find(request.name());
  const std::string bytes = EncodeCheckpoint(sessions.Save(request.name()));
  std::string_view unsent = bytes;
  wire::Chunker chunker(paced);
  v1::Chunk chunk;
  do {
    session->Touch();
    chunker.Take(unsent, &chunk);
  } while (send(chunk) && !chunk.last());
}

void RestoreSession(Sessions& sessions, const Receive<v1::RestoreSessionRequest>& receive,
                    v1::SessionInfo* reply) {
  v1::RestoreSessionRequest request;
  std::string name;
  std::string bytes;
  do {
    if (!receive(&request)) throw UserError("the checkpoint ended before its last chunk");
    if (name.empty()) name = request.name();
  } while (!wire::JoinChunk(request.checkpoint(), bytes));
  wire::Write(sessions.Restore(name, DecodeCheckpoint(bytes))->Info(), reply);
}

}  // namespace spikeloop::calls
