#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include "spikeloop/server/server.h"
#include "spikeloop/tests/support/playing.h"
#include "spikeloop/tests/support/process.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

Descriptor Connect(const Address& address) {
  Descriptor socket(::socket(AF_INET, SOCK_STREAM, 0));
  const sockaddr_in place = {
      AF_INET, htons(static_cast<std::uint16_t>(address.port)), {htonl(INADDR_LOOPBACK)}};
  EXPECT_EQ(connect(socket.get(), reinterpret_cast<const sockaddr*>(&place), sizeof place), 0);
  return socket;
}

std::string Fetch(const Server& server, const std::string& request) {
  const Descriptor socket = Connect(server.web_address().value());
  send(socket.get(), request.data(), request.size(), MSG_NOSIGNAL);
  std::string response;
  for (char byte = 0; read(socket.get(), &byte, 1) == 1;) response += byte;
  return response;
}

TEST(Web, ServesMetricsToThoseWithTheToken) {
  Server server({.listen = "127.0.0.1:0", .web = "127.0.0.1:0", .access = {"secret"}});
  server.sessions().Create(GridSession());
  Play(*server.sessions().Attach({"s"}), 6);
  const Descriptor silent = Connect(server.web_address().value());
  const std::string token = " HTTP/1.1\r\nAuthorization: Bearer secret\r\n\r\n";

  EXPECT_THAT(Fetch(server, "GET /metrics" + token),
              AllOf(HasSubstr("200 OK"), HasSubstr("\nspikeloop_sessions 1\n"),
                    HasSubstr("# TYPE spikeloop_session_frames_total "
                              "counter\nspikeloop_session_frames_total{session=\"s\"} 7\n")));
  EXPECT_THAT(Fetch(server, "GET /metrics HTTP/1.1\r\n\r\n"),
              AllOf(HasSubstr("401"), Not(HasSubstr("spikeloop_"))));
  EXPECT_THAT(Fetch(server, "GET /other" + token), HasSubstr("404"));
  EXPECT_THAT(Fetch(server, "DELETE /metrics" + token), HasSubstr("405"));
  EXPECT_EQ(Fetch(server, "GET /" + std::string(100'000, 'a') + token), "");
}

TEST(Web, UsesTheServersTls) {
  const TemporaryDirectory keys;
  MakeCertificate(keys.path());
  const std::string certificate = keys.path() / "cert.pem";
  const Server server({.listen = "127.0.0.1:0",
                       .web = "127.0.0.1:0",
                       .access = {"", Contents(certificate), Contents(keys.path() / "key.pem")}});
  EXPECT_THAT(Fetch(server, "GET /metrics HTTP/1.1\r\n\r\n"), Not(HasSubstr("spikeloop_")));
  const Outcome fetched = RunToEnd(
      {"bash", "-c",
       R"(printf 'GET /metrics HTTP/1.1\r\n\r\n' | openssl s_client -quiet -verify_return_error -CAfile "$0" -connect "$1")",
       certificate, server.web_address()->Text()});
  EXPECT_THAT(fetched.out, HasSubstr("spikeloop_sessions 0"));
}

}  // namespace
}  // namespace spikeloop
