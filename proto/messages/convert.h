// Converts between the plain types of core/ and their protocol messages. Each Write fills an empty
// message. Read does not validate values, so the code that uses them must.
#pragma once

#include <type_traits>
#include <vector>

#include "spikeloop/core/session/history.h"
#include "spikeloop/core/session/session_types.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop::wire {

// The containers go unnamed, because the Python engine compiles this code with message classes that
// are not those of Protocol Buffers. See apps/engine/messages/.
using TextMap = std::remove_cvref_t<decltype(v1::TuneAgent().settings())>;
using NoteList = std::remove_cvref_t<decltype(v1::Action().notes())>;

void Write(const Settings& from, TextMap* to);
void Write(const Port& from, v1::Port* to);
void Write(const MetricSpec& from, v1::MetricSpec* to);
void Write(const SettingSpec& from, v1::SettingSpec* to);
void Write(const BodySpec& from, v1::BodySpec* to);
void Write(const BodyDescription& from, v1::BodyDescription* to);
void Write(const FaultKindDescription& from, v1::FaultKind* to);
void Write(const Catalog& from, v1::Catalog* to);
void Write(const FaultSpec& from, v1::FaultSpec* to);
void Write(const LinkWeights& from, v1::LinkWeights* to);
void Write(const EditAgent& from, v1::EditAgent* to);
void Write(const Event& from, v1::Event* to);
void Write(const ScheduledEvent& from, v1::ScheduledEvent* to);
void Write(const AppliedEvent& from, v1::AppliedEvent* to);
void Write(const SessionSpec& from, v1::SessionSpec* to);
void Write(const Pace& from, v1::Pace* to);
void Write(const PaceChange& from, v1::SetPaceRequest* to);
void Write(const ReplicaFinding& from, v1::Finding* to);
void Write(const AgentNote& from, v1::AgentNote* to);
void Write(const SessionInfo& from, v1::SessionInfo* to);
void Write(const Shape& from, v1::Shape* to);
void Write(const View& from, v1::View* to);
void Write(const Sample& from, v1::Sample* to);
void Write(const Phase& from, v1::Phase* to);

Settings Read(const TextMap& from);
Port Read(const v1::Port& from);
MetricSpec Read(const v1::MetricSpec& from);
SettingSpec Read(const v1::SettingSpec& from);
BodySpec Read(const v1::BodySpec& from);
BodyDescription Read(const v1::BodyDescription& from);
FaultKindDescription Read(const v1::FaultKind& from);
Catalog Read(const v1::Catalog& from);
FaultSpec Read(const v1::FaultSpec& from);
LinkWeights Read(const v1::LinkWeights& from);
EditAgent Read(const v1::EditAgent& from);
/// Throws UserError for an empty event, which is how one from a newer client looks.
Event Read(const v1::Event& from);
ScheduledEvent Read(const v1::ScheduledEvent& from);
AppliedEvent Read(const v1::AppliedEvent& from);
SessionSpec Read(const v1::SessionSpec& from);
Pace Read(const v1::Pace& from);
PaceChange Read(const v1::SetPaceRequest& from);
ReplicaFinding Read(const v1::Finding& from);
/// Replaces `to`, whose memory it reuses. Throws UserError for more notes than any session takes.
void ReadNotes(const NoteList& from, std::vector<AgentNote>& to);
SessionInfo Read(const v1::SessionInfo& from);
Shape Read(const v1::Shape& from);
View Read(const v1::View& from);
Sample Read(const v1::Sample& from);
Phase Read(const v1::Phase& from);

template <class Items, class Messages>
void WriteAll(const Items& from, Messages* to) {
  for (const auto& item : from) Write(item, to->Add());
}

template <class Messages>
auto ReadAll(const Messages& from) {
  std::vector<decltype(Read(from[0]))> items;
  items.reserve(from.size());
  for (const auto& message : from) items.push_back(Read(message));
  return items;
}

}  // namespace spikeloop::wire
