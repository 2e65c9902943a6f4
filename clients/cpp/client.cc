#include "spikeloop/client/client.h"

#include "spikeloop/client/transport/connection.h"
#include "spikeloop/client/transport/pulse.h"
#include "spikeloop/client/transport/remote_link.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/proto/messages/checkpoint_file.h"
#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_probes.h"

namespace spikeloop {
namespace {

using Stub = v1::Spikeloop::Stub;

template <class Request, class Reply>
auto Call(Connection& connection,
          grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Reply*),
          const Request& request, bool endless = false) {
  std::optional<PulseListener> listener;
  if (request.ByteSizeLong() > kLargeMessage) listener.emplace(connection);
  const Connection::Waiting waiting(connection);
  Reply reply;
  connection.Check(
      (connection.stub().*method)(connection.NewContext(endless).get(), request, &reply));
  return wire::Read(reply);
}

/// Hands each reply to `take`, until that returns false.
template <class Request, class Reply, class Take>
void CallForMany(Connection& connection,
                 std::unique_ptr<grpc::ClientReader<Reply>> (Stub::*method)(grpc::ClientContext*,
                                                                            const Request&),
                 const Request& request, Take take) {
  const auto context = connection.NewContext(/*endless=*/true);
  context->AddMetadata(wire::kChunksKey, wire::kPacedChunks);
  const Connection::Waiting waiting(connection);
  const auto reader = (connection.stub().*method)(context.get(), request);
  for (Reply reply; reader->Read(&reply);) {
    if (!take(reply)) return;  // Dropping the context cancels the call.
  }
  connection.Check(reader->Finish());
}

template <class Request>
Request About(const std::string& session) {
  Request request;
  request.set_session(Utf8(session));
  return request;
}

v1::SessionName Named(const std::string& session) {
  v1::SessionName request;
  request.set_name(Utf8(session));
  return request;
}

}  // namespace

Client::Client(ClientOptions options)
    : options_(std::move(options)), connection_(std::make_shared<Connection>(options_)) {}

Catalog Client::GetCatalog() const {
  return Call(*connection_, &Stub::GetCatalog, v1::GetCatalogRequest());
}

BodyDescription Client::DescribeBody(const BodySpec& spec) const {
  v1::BodySpec request;
  wire::Write(spec, &request);
  return Call(*connection_, &Stub::DescribeBody, request);
}

SessionInfo Client::CreateSession(const SessionSpec& spec) const {
  v1::SessionSpec request;
  wire::Write(spec, &request);
  return Call(*connection_, &Stub::CreateSession, request);
}

SessionInfo Client::GetSession(const std::string& session) const {
  return Call(*connection_, &Stub::GetSession, Named(session));
}

std::vector<SessionInfo> Client::ListSessions() const {
  std::vector<SessionInfo> sessions;
  CallForMany(*connection_, &Stub::ListSessions, v1::ListSessionsRequest(),
              [&](const v1::SessionInfo& info) {
                sessions.push_back(wire::Read(info));
                return true;
              });
  return sessions;
}

SessionInfo Client::CloseSession(const std::string& session) const {
  return Call(*connection_, &Stub::CloseSession, Named(session));
}

AppliedEvent Client::ApplyEvent(const std::string& session, const Event& event) const {
  auto request = About<v1::ApplyEventRequest>(session);
  wire::Write(event, request.mutable_event());
  return Call(*connection_, &Stub::ApplyEvent, request);
}

SessionInfo Client::SetPace(const std::string& session, const PaceChange& change) const {
  auto request = About<v1::SetPaceRequest>(session);
  wire::Write(change, &request);
  return Call(*connection_, &Stub::SetPace, request);
}

std::unique_ptr<SessionLink> Client::Attach(const AttachOptions& options,
                                            SessionTransport transport) const {
  return OpenRemoteLink(options_, options, transport);
}

void Client::Watch(const std::string& session, int replica, double interval_seconds,
                   const std::function<bool(const View&)>& show) const {
  auto request = About<v1::WatchRequest>(session);
  request.set_replica(replica);
  request.set_interval_seconds(interval_seconds);
  CallForMany(*connection_, &Stub::Watch, request,
              [&](const v1::View& view) { return show(wire::Read(view)); });
}

ProbeReply Client::Probe(const ProbeRequest& probe) const {
  v1::ProbeRequest request;
  wire::Write(probe, &request);
  return Call(*connection_, &Stub::Probe, request);
}

History Client::GetHistory(const std::string& session, int replica) const {
  auto request = About<v1::GetHistoryRequest>(session);
  request.set_replica(replica);
  request.set_wants_findings(true);
  History history;
  CallForMany(*connection_, &Stub::GetHistory, request, [&](const v1::HistoryItem& item) {
    if (item.has_phase()) history.phases.push_back(wire::Read(item.phase()));
    if (item.has_event()) history.events.push_back(wire::Read(item.event()));
    if (item.has_finding()) history.findings.push_back(wire::Read(item.finding()).finding);
    history.dropped_findings += item.dropped_findings();
    return true;
  });
  return history;
}

void Client::Record(const std::string& session, bool hold_session,
                    const std::function<bool(std::string_view bytes)>& store) const {
  auto request = About<v1::RecordRequest>(session);
  request.set_hold_session(hold_session);
  const auto context = connection_->NewContext(/*endless=*/true);
  const Connection::Waiting waiting(*connection_);
  const auto stream = connection_->stub().Record(context.get());
  for (v1::Chunk chunk; !chunk.last() && stream->Write(request) && stream->Read(&chunk);) {
    if (!store(chunk.data())) request.set_stop(true);
  }
  connection_->Check(stream->Finish());
}

Checkpoint Client::SaveSession(const std::string& session) const {
  std::string bytes;
  CallForMany(*connection_, &Stub::SaveSession, Named(session), [&](const v1::Chunk& chunk) {
    wire::JoinChunk(chunk, bytes);
    return true;
  });
  return DecodeCheckpoint(bytes);
}

SessionInfo Client::RestoreSession(const std::string& session, const Checkpoint& checkpoint) const {
  const std::string bytes = EncodeCheckpoint(checkpoint);
  const PulseListener listener(*connection_);
  const auto context = connection_->NewContext(/*endless=*/true);
  v1::SessionInfo reply;
  const auto writer = connection_->stub().RestoreSession(context.get(), &reply);
  v1::RestoreSessionRequest request;
  request.set_name(Utf8(session));
  std::string_view unsent = bytes;
  wire::Chunker chunker;
  do {
    chunker.Take(unsent, request.mutable_checkpoint());
  } while (writer->Write(request) && !unsent.empty());
  writer->WritesDone();
  connection_->Check(writer->Finish());
  return wire::Read(reply);
}

SessionInfo Client::ForkSession(const std::string& session, const std::string& copy,
                                const ForkOptions& options) const {
  auto request = About<v1::ForkSessionRequest>(session);
  request.set_copy(Utf8(copy));
  request.set_run_agent(options.run_agent);
  wire::WriteAll(options.events, request.mutable_events());
  // It waits for the agent's state, which may be large.
  return Call(*connection_, &Stub::ForkSession, request, /*endless=*/true);
}

}  // namespace spikeloop
