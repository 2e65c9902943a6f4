#include <fcntl.h>
#include <grpcpp/generic/generic_stub.h>
#include <sys/stat.h>
#include <unistd.h>
#include <future>

#include "spikeloop/client/client.h"
#include "spikeloop/client/transport/connection.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/proto/shm/mailbox.h"
#include "spikeloop/server/listening.h"
#include "spikeloop/server/server.h"
#include "spikeloop/tests/support/playing.h"
#include "spikeloop/tests/support/process.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

// These speak the wire protocol by hand, as a client in another language would.

ServerOptions OnAFreePort() { return {.listen = "127.0.0.1:0"}; }

struct RawStream {
  RawStream(const ClientOptions& options, const std::string& session, bool shared = false)
      : connection(options),
        context(connection.NewContext()),
        stream(connection.stub().Attach(context.get())) {
    v1::AgentMessage hello;
    hello.mutable_hello()->set_session(session);
    hello.mutable_hello()->set_wants_shared_memory(shared);
    welcome = Say(hello).welcome();
  }

  v1::ServerMessage Say(const v1::AgentMessage& message) const {
    v1::ServerMessage reply;
    stream->Write(message);
    stream->Read(&reply);
    return reply;
  }

  v1::ServerMessage Act(std::int64_t frame, const std::vector<int>& ticks,
                        const std::vector<int>& channels,
                        const std::vector<int>& counts = {}) const {
    v1::AgentMessage message;
    message.mutable_action()->set_frame(frame);
    v1::Spikes* spikes = message.mutable_action()->mutable_actuators();
    spikes->mutable_ticks()->Assign(ticks.begin(), ticks.end());
    spikes->mutable_channels()->Assign(channels.begin(), channels.end());
    spikes->mutable_counts()->Assign(counts.begin(), counts.end());
    return Say(message);
  }

  Connection connection;
  std::unique_ptr<grpc::ClientContext> context;
  std::unique_ptr<grpc::ClientReaderWriter<v1::AgentMessage, v1::ServerMessage>> stream;
  v1::Welcome welcome;
};

/// One request to any method. Returns the first reply, or nothing if the call fails.
std::optional<std::string> CallRaw(const ClientOptions& options, const std::string& method,
                                   const std::string& request) {
  Connection connection(options);
  const auto context = connection.NewContext();
  grpc::CompletionQueue queue;
  const auto call =
      grpc::GenericStub(connection.channel()).PrepareCall(context.get(), method, &queue);
  const auto done = [&] {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };
  call->StartCall(&queue);
  done();
  const grpc::Slice slice(request);
  call->WriteLast(grpc::ByteBuffer(&slice, 1), {}, &queue);
  done();
  grpc::ByteBuffer reply;
  call->Read(&reply, &queue);
  grpc::Slice bytes;
  if (!done() || !reply.DumpToSingleSlice(&bytes).ok()) return std::nullopt;
  return std::string(bytes.begin(), bytes.end());
}

constexpr const char* kHealth = "/grpc.health.v1.Health/Check";
constexpr const char* kHealthWatch = "/grpc.health.v1.Health/Watch";
constexpr const char* kReflection =
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
constexpr const char* kServing = "\x08\x01";
constexpr const char* kServiceUnknown = "\x08\x03";
constexpr const char* kListServices = "\x3a\x01*";

class Protocol : public testing::Test {
 protected:
  Protocol() { client_.CreateSession(GridSession()); }

  Server server_{OnAFreePort()};
  ClientOptions options_{server_.address().Text()};
  Client client_{options_};
};

TEST_F(Protocol, ABadActionGetsAnErrorAndLeavesSessionAndStreamUnharmed) {
  const RawStream agent(options_, "s");
  const std::string digest = client_.GetSession("s").digests[0];
  EXPECT_THAT(agent.Act(0, {0}, {4}).error().message(), HasSubstr("channels are 0 to 3"));
  EXPECT_THAT(agent.Act(0, {20}, {0}).error().message(), HasSubstr("ticks are 0 to 19"));
  EXPECT_THAT(agent.Act(0, {-1}, {0}).error().message(), HasSubstr("ticks are 0 to 19"));
  EXPECT_THAT(agent.Act(0, {1, 2}, {0}).error().message(), HasSubstr("do not fit"));
  EXPECT_THAT(agent.Act(0, {1}, {0}, {2, -1}).error().message(), HasSubstr("one count for each"));
  EXPECT_THAT(agent.Act(7, {}, {}).error().message(), HasSubstr("the last frame sent was 0"));
  EXPECT_EQ(agent.Say({}).error().code(), grpc::INVALID_ARGUMENT);
  EXPECT_EQ(client_.GetSession("s").digests[0], digest);
  EXPECT_EQ(agent.Act(0, {9, 3}, {0, 1}).observation().frame(), 1);
  EXPECT_TRUE(agent.Act(0, {}, {}).has_error());  // Never applied twice.
}

TEST_F(Protocol, TheDescriptionComesWithTheWelcomeAndAfterEachSwap) {
  const RawStream agent(options_, "s");
  EXPECT_EQ(agent.welcome.observation().body().kind(), "grid");
  EXPECT_FALSE(agent.Act(0, {}, {}).observation().has_body());
  EXPECT_EQ(client_.ApplyEvent("s", SwapBody{{"soccer"}}).frame, 2);
  const v1::Observation first = agent.Act(1, {}, {}).observation();
  EXPECT_EQ(std::tuple(first.frame(), first.epoch(), first.body().kind()),
            std::tuple(2, 1, "soccer"));
}

TEST_F(Protocol, AClientThatAsksForNoWaitsJustWaits) {
  const RawStream agent(options_, "s");
  client_.SetPace("s", {.paused = true});
  auto reply = std::async(std::launch::async, [&] { return agent.Act(0, {}, {}); });
  EXPECT_EQ(reply.wait_for(3 * Session::kPatience), std::future_status::timeout);
  client_.SetPace("s", {.paused = false});
  EXPECT_EQ(reply.get().observation().frame(), 1);
}

TEST_F(Protocol, AMessagePastTheLimitEndsOnlyItsStream) {
  const RawStream agent(options_, "s");
  v1::AgentMessage huge;
  huge.mutable_agent_state()->set_data(std::string(limits::kMessageBytes, 'x'));
  EXPECT_FALSE(agent.Say(huge).has_done());
  EXPECT_EQ(agent.stream->Finish().error_code(), grpc::RESOURCE_EXHAUSTED);
  Play(*client_.Attach({"s"}), 3);
}

TEST_F(Protocol, TheSegmentIsPrivateAndSealedAndNonsenseInItHarmsNoOtherSession) {
  client_.CreateSession(GridSession("other"));
  const auto other = client_.Attach({"other"}, SessionTransport::kShm);
  Random random(1);
  for (int round = 0; round < 20; ++round) {
    const RawStream agent(options_, "s", /*shared=*/true);
    const v1::SharedMemoryOffer& offer = agent.welcome.shared_memory();
    EXPECT_EQ(wire::Mailbox::Open(offer.pid(), offer.fd(), "another nonce"), nullptr);
    const Descriptor segment(
        open(fmt::format("/proc/{}/fd/{}", offer.pid(), offer.fd()).c_str(), O_RDWR));
    struct stat status {};
    ASSERT_EQ(fstat(segment.get(), &status), 0);
    EXPECT_EQ(std::pair(status.st_mode & 0777, status.st_nlink),
              (std::pair<mode_t, nlink_t>(0600, 0)));
    EXPECT_NE(ftruncate(segment.get(), 0), 0);
    v1::AgentMessage accept;
    accept.mutable_use_shared_memory();
    ASSERT_TRUE(agent.Say(accept).has_done());

    // The words from the client's sequence number on: first in proper order, then not even that.
    std::vector<std::uint32_t> nonsense(64);
    for (std::uint32_t& word : nonsense)
      word = static_cast<std::uint32_t>(random.Next()) | 1U << 12;
    if (round < 15)
      std::tie(nonsense[0], nonsense[1]) = std::pair(1, round < 10 ? 1 + round : nonsense[1]);
    ASSERT_GT(pwrite(segment.get(), nonsense.data(), 4 * nonsense.size(), 128), 0);
    EXPECT_THAT(agent.stream->Finish().error_message(), HasSubstr("nonsense"));
    Play(*other, 5);
  }
  Simulation alone(GridSession());
  Play(alone, 101);
  EXPECT_EQ(client_.GetSession("other").digests, alone.Info().digests);
  EXPECT_EQ(client_.GetSession("s").frames, 1);
}

TEST_F(Protocol, ABadNoteIsAnsweredInBandAndOnlyAClientThatAsksGetsFindings) {
  const RawStream agent(options_, "s");
  ASSERT_TRUE(agent.welcome.takes_notes());
  v1::AgentMessage message;
  v1::AgentNote* note = message.mutable_action()->add_notes();
  note->set_surprisal(NAN);
  EXPECT_THAT(agent.Say(message).error().message(), HasSubstr("a surprisal must be a number"));
  note = message.mutable_notes()->add_notes();
  note->add_findings()->set_kind("unknown");
  message.mutable_notes()->set_frame(1);
  EXPECT_THAT(agent.Say(message).error().message(), HasSubstr("the last frame sent was 0"));
  message.mutable_notes()->set_frame(0);
  EXPECT_TRUE(agent.Say(message).has_done());
  EXPECT_EQ(client_.GetHistory("s").findings.size(), 1U);

  Connection older(options_);
  const auto context = older.NewContext();
  v1::GetHistoryRequest request;
  request.set_session("s");
  const auto items = older.stub().GetHistory(context.get(), request);
  int count = 0;
  for (v1::HistoryItem item; items->Read(&item); ++count) EXPECT_TRUE(item.has_phase());
  EXPECT_EQ(count, 1);
  EXPECT_TRUE(items->Finish().ok());
}

TEST_F(Protocol, AWatcherThatNeverReadsHoldsNothingUp) {
  // Each view of this session is large, so that the watcher's window soon fills.
  client_.CreateSession({"big", {"grid", {{"size", "8"}, {"frame_ticks", "1000"}}}});
  client_.ApplyEvent("big", AddFault{{"stuck", "sensor/agent"}});
  const auto link = client_.Attach({"big"});
  Connection connection(options_);
  const auto context = connection.NewContext();
  v1::WatchRequest request;
  request.set_session("big");
  request.set_interval_seconds(0.01);
  const auto stalled = connection.stub().Watch(context.get(), request);
  std::this_thread::sleep_for(1s);
  Play(*link, 20);
  client_.Watch("big", 0, 0.01, [](const View& view) {
    EXPECT_EQ(view.observation.frame, 20);
    EXPECT_GE(view.observation.replicas.at(0).sensors.size(), 64'000U);
    return false;
  });
}

TEST_F(Protocol, OffersHealthAndReflection) {
  const std::string ours = "\x0a\x16spikeloop.v1.Spikeloop";
  const std::string other = "\x0a\x01x";
  EXPECT_EQ(CallRaw(options_, kHealth, ""), kServing);
  EXPECT_EQ(CallRaw(options_, kHealth, ours), kServing);
  EXPECT_EQ(CallRaw(options_, kHealth, other), std::nullopt);
  EXPECT_EQ(CallRaw(options_, kHealthWatch, ours), kServing);
  EXPECT_EQ(CallRaw(options_, kHealthWatch, other), kServiceUnknown);
  EXPECT_THAT(CallRaw(options_, kReflection, kListServices).value_or(""),
              AllOf(HasSubstr("spikeloop.v1.Spikeloop"), HasSubstr("grpc.health.v1.Health")));
}

TEST(AgentStreams, PastTheLimitOneIsRefusedUntilOthersEnd) {
  ServerOptions options = OnAFreePort();
  options.sessions.max_sessions = 1;
  const Server server(options);
  const Client client({server.address().Text()});
  client.CreateSession(GridSession());
  {
    Connection connection({server.address().Text()});
    std::vector<std::unique_ptr<grpc::ClientContext>> contexts;
    std::vector<decltype(connection.stub().Attach(nullptr))> silent;
    const auto open_one = [&] {
      contexts.push_back(std::make_unique<grpc::ClientContext>());
      silent.push_back(connection.stub().Attach(contexts.back().get()));
    };
    for (int i = 0; i < 256; ++i) open_one();
    EXPECT_TRUE(Eventually([&] {
      open_one();  // An earlier try may have held the last place while a silent stream came.
      return ErrorOf([&] { client.Attach({"s"}); }).find("too many") != std::string::npos;
    }));
    for (const auto& context : contexts) context->TryCancel();
    for (const auto& stream : silent) stream->Finish();
  }
  EXPECT_TRUE(Eventually([&] { return ErrorOf([&] { client.Attach({"s"}); }) == "(no error)"; }));
}

TEST(Access, TlsAndTheTokenGuardEveryMethodOfEveryService) {
  const TemporaryDirectory keys;
  MakeCertificate(keys.path());
  ServerOptions options = OnAFreePort();
  options.access = {"secret", Contents(keys.path() / "cert.pem"),
                    Contents(keys.path() / "key.pem")};
  const Server server(options);
  const ClientOptions right = {server.address().Text(), true, options.access.tls_certificate,
                               "secret"};
  Client(right).CreateSession(GridSession());
  Play(*Client(right).Attach({"s"}), 3);
  EXPECT_EQ(CallRaw(right, kHealth, ""), kServing);
  EXPECT_NE(CallRaw(right, kReflection, kListServices), std::nullopt);

  EXPECT_THROW(Client({.address = right.address, .token = "secret"}).ListSessions(), Unavailable);
  EXPECT_THROW(Client({.address = right.address, .tls = true, .token = "secret"}).ListSessions(),
               Unavailable);
  for (const char* token : {"", "secreT", "secret2"}) {
    ClientOptions wrong = right;
    wrong.token = token;
    EXPECT_THAT(ErrorOf([&] { Client(wrong).Attach({"s"}); }), HasSubstr("wants a token"));
    EXPECT_EQ(CallRaw(wrong, kHealth, ""), std::nullopt);
    EXPECT_EQ(CallRaw(wrong, kReflection, kListServices), std::nullopt);
    const auto* service = v1::Hello::descriptor()->file()->service(0);
    for (int i = 0; i < service->method_count(); ++i) {
      const std::string method =
          "/spikeloop.v1.Spikeloop/" + std::string(service->method(i)->name());
      EXPECT_EQ(CallRaw(wrong, method, "\x0a\x01s"), std::nullopt) << method;
    }
  }
  EXPECT_EQ(Client(right).GetSession("s").frames, 4);
}

TEST(Access, BeyondLoopbackNeedsBothGuardsOrTheFlag) {
  const Address everywhere = Address::Parse("0.0.0.0:1");
  EXPECT_THAT(ErrorOf([&] { CheckExposure(everywhere, {}); }), HasSubstr("--insecure"));
  EXPECT_THROW(CheckExposure(everywhere, {.token = "t"}), UserError);
  EXPECT_THROW(CheckExposure(everywhere, {.tls_certificate = "c"}), UserError);
  EXPECT_NO_THROW(CheckExposure(everywhere, {"t", "c", "k"}));
  EXPECT_NO_THROW(CheckExposure(everywhere, {.allow_insecure = true}));
}

TEST(Listening, ASecondServerCannotTakeAPortOrASocket) {
  const TemporaryDirectory directory;
  for (const std::string& listen :
       {OnAFreePort().listen, "unix:" + (directory.path() / "a b?%20").string()}) {
    const Server first({.listen = listen});
    EXPECT_THAT(ErrorOf<SystemError>([&] { Server({.listen = first.address().Text()}); }),
                HasSubstr("in use"));
    EXPECT_THAT(Client({first.address().Text()}).ListSessions(), IsEmpty());
  }
  EXPECT_TRUE(std::filesystem::is_empty(directory.path()));
  ReplaceFile(directory.path() / "file", "kept");
  EXPECT_THAT(ErrorOf([&] { Server({.listen = "unix:" + (directory.path() / "file").string()}); }),
              HasSubstr("not a socket"));
}

}  // namespace
}  // namespace spikeloop
