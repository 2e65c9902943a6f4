// What the server does for the protocol's calls, whichever way their messages travel. The gRPC
// service and the Python engine both lead here. spikeloop.proto states the contracts.
//
// The three calls in which client and server take turns have a class each: AgentDialogue,
// HostDialogue and RecordDialogue.
#pragma once

#include <functional>

#include "spikeloop/server/session/sessions.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop::calls {

/// Sends one reply of a stream. It returns false once the client has gone.
template <class Message>
using Send = std::function<bool(const Message&)>;
/// Reads the next request of a stream. It returns false if there is none.
template <class Message>
using Receive = std::function<bool(Message*)>;

void GetCatalog(Sessions& sessions, const v1::GetCatalogRequest& request, v1::Catalog* reply);
void DescribeBody(Sessions& sessions, const v1::BodySpec& request, v1::BodyDescription* reply);
void CreateSession(Sessions& sessions, const v1::SessionSpec& request, v1::SessionInfo* reply);
void GetSession(Sessions& sessions, const v1::SessionName& request, v1::SessionInfo* reply);
void CloseSession(Sessions& sessions, const v1::SessionName& request, v1::SessionInfo* reply);
void ApplyEvent(Sessions& sessions, const v1::ApplyEventRequest& request, v1::AppliedEvent* reply);
void SetPace(Sessions& sessions, const v1::SetPaceRequest& request, v1::SessionInfo* reply);
void Probe(Sessions& sessions, const v1::ProbeRequest& request, v1::ProbeReply* reply);
void ForkSession(Sessions& sessions, const v1::ForkSessionRequest& request, v1::SessionInfo* reply);
void DrawRecording(Sessions& sessions, const v1::DrawRecordingRequest& request,
                   v1::DrawnRecording* reply);

void ListSessions(Sessions& sessions, const v1::ListSessionsRequest& request,
                  const Send<v1::SessionInfo>& send);
void GetHistory(Sessions& sessions, const v1::GetHistoryRequest& request,
                const Send<v1::HistoryItem>& send);
/// Goes on until `send` fails, or until `cancelled` says that the client has gone.
void Watch(Sessions& sessions, const v1::WatchRequest& request, const Send<v1::View>& send,
           const std::function<bool()>& cancelled);
/// With `paced`, the size of the chunks follows the speed at which they are taken.
void SaveSession(Sessions& sessions, const v1::SessionName& request, const Send<v1::Chunk>& send,
                 bool paced);
void RestoreSession(Sessions& sessions, const Receive<v1::RestoreSessionRequest>& receive,
                    v1::SessionInfo* reply);

}  // namespace spikeloop::calls
