#include "spikeloop/server/web/web_server.h"

// Asio 1.74 uses std::exchange without including this.
#include <utility>

#include <fmt/chrono.h>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>
#include <optional>
#include <thread>

#include "spikeloop/core/limits.h"
#include "spikeloop/server/listening.h"

namespace spikeloop {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::ip::tcp;
using TlsStream = beast::ssl_stream<beast::tcp_stream>;

constexpr int kMostConnections = 256;
constexpr int kAnsweringThreads = 16;           ///< A call may wait for an agent.
constexpr std::chrono::seconds kTimeLimit(10);  ///< To send a request, or to take a response.
constexpr std::size_t kSlowestRate = 8 << 10;   ///< [bytes/s] A body gets this much more time.
constexpr std::size_t kLargestBody = limits::kMessageBytes + 5;

/// What the connections share.
struct Site {
  WebSite pages;
  std::atomic<int> connections = 0;
  asio::thread_pool* workers = nullptr;
};

std::chrono::seconds TimeLimitFor(std::size_t body_bytes) {
  return kTimeLimit + std::chrono::seconds(body_bytes / kSlowestRate);
}

WebRequest RequestOf(const http::request_header<>& head) {
  const auto field = [&](http::field name) { return std::string(head[name]); };
  WebRequest request = {std::string(head.method_string()),
                        std::string(head.target().substr(0, head.target().find('?'))),
                        field(http::field::host),
                        field(http::field::origin),
                        field(http::field::authorization),
                        field(http::field::content_type)};
  // RFC 9112, section 3.2.2: the target may be a whole URL, whose host replaces the header's.
  for (const beast::string_view scheme : {"http://", "https://"}) {
    if (!beast::iequals(request.path.substr(0, scheme.size()), scheme)) continue;
    const std::size_t slash = request.path.find('/', scheme.size());
    const std::string host = request.path.substr(0, slash).substr(scheme.size());
    if (!host.empty()) request.host = host;
    request.path = slash == std::string::npos ? "/" : request.path.substr(slash);
  }
  return request;
}

http::response<http::string_body> Dress(WebResponse answer, bool keep_alive) {
  http::response<http::string_body> response;
  response.result(answer.status);
  response.set(http::field::content_type, answer.content_type);
  response.set(http::field::date,
               fmt::format("{:%a, %d %b %Y %H:%M:%S} GMT", fmt::gmtime(std::time(nullptr))));
  response.set(http::field::cache_control, "no-store");
  response.set("X-Content-Type-Options", "nosniff");
  response.set("Content-Security-Policy",
               fmt::format("default-src 'self'; style-src 'self' 'unsafe-inline'; "
                           "img-src 'self' data: blob:; {}base-uri 'none'",
                           answer.may_be_framed ? "" : "frame-ancestors 'none'; "));
  for (const auto& [name, value] : answer.headers) response.set(name, value);
  response.body() = std::move(answer.body);
  response.keep_alive(keep_alive);
  response.prepare_payload();
  return response;
}

/// One connection. It lives as long as an operation of its own is pending.
template <class Stream>
class Exchange : public std::enable_shared_from_this<Exchange<Stream>> {
 public:
  template <class... Args>
  explicit Exchange(Site& site, Args&&... args)
      : site_(site), stream_(std::forward<Args>(args)...) {
    ++site_.connections;
  }
  ~Exchange() { --site_.connections; }

  void Start() {
    if constexpr (std::is_same_v<Stream, TlsStream>) {
      beast::get_lowest_layer(stream_).expires_after(kTimeLimit);
      stream_.async_handshake(asio::ssl::stream_base::server, Then(&Exchange::ReadHeader));
    } else {
      ReadHeader();
    }
  }

 private:
  auto Then(void (Exchange::*next)()) {
    return [self = this->shared_from_this(), next](beast::error_code error,
                                                   std::size_t /*bytes*/ = 0) {
      if (error == http::error::body_limit) {
        self->Write({.status = 413, .body = "The request is larger than 4 MiB.\n"}, false);
      } else if (!error && next != nullptr) {
        (*self.*next)();
      }
    };
  }

  void ReadHeader() {
    beast::get_lowest_layer(stream_).expires_after(kTimeLimit);
    request_ = {};
    parser_.emplace().body_limit(kLargestBody);
    http::async_read_header(stream_, buffer_, *parser_, Then(&Exchange::Admit));
  }

  void Admit() {
    const auto& head = parser_->get();
    request_ = RequestOf(head);
    if (std::optional<WebResponse> refusal = site_.pages.Refuse(request_))
      return Write(*std::move(refusal), false);
    // With a declared length, the parser of Beast 1.74 does not apply its limit to the header
    // alone.
    if (parser_->content_length().value_or(0) > kLargestBody)
      return Then(nullptr)(http::error::body_limit);
    if (parser_->is_done() || head.version() < 11 ||
        !beast::iequals(head[http::field::expect], "100-continue")) {
      return ReadBody();
    }
    response_ = {http::status::continue_, 11};
    http::async_write(stream_, response_, Then(&Exchange::ReadBody));
  }

  void ReadBody() {
    beast::get_lowest_layer(stream_).expires_after(
        TimeLimitFor(parser_->is_done() ? 0 : parser_->content_length().value_or(kLargestBody)));
    http::async_read(stream_, buffer_, *parser_, Then(&Exchange::Answer));
  }

  void Answer() {
    request_.body = std::move(parser_->get().body());
    asio::post(*site_.workers, [self = this->shared_from_this()]() mutable {
      WebResponse answer = self->site_.pages.Answer(self->request_);
      const auto executor = self->stream_.get_executor();
      asio::post(executor, [own = std::move(self), answer = std::move(answer)]() mutable {
        own->Write(std::move(answer), own->parser_->keep_alive());
      });
    });
  }

  void Write(WebResponse answer, bool keep_alive) {
    response_ = Dress(std::move(answer), keep_alive);
    if (request_.method == "HEAD") response_.body().clear();  // Its length stays in the header.
    beast::get_lowest_layer(stream_).expires_after(TimeLimitFor(response_.body().size()));
    http::async_write(stream_, response_, Then(keep_alive ? &Exchange::ReadHeader : nullptr));
  }

  Site& site_;
  Stream stream_;
  beast::flat_buffer buffer_{16 << 10};
  std::optional<http::request_parser<http::string_body>> parser_;
  WebRequest request_;
  http::response<http::string_body> response_;
};

}  // namespace

class WebServer::Listener {
 public:
  Listener(const Address& address, WebSite site) : site_{std::move(site), 0, &workers_} {
    if (const Access& access = site_.pages.access(); access.tls()) {
      tls_.emplace(asio::ssl::context::tls_server);
      tls_->use_certificate_chain(asio::buffer(access.tls_certificate));
      tls_->use_private_key(asio::buffer(access.tls_key), asio::ssl::context::pem);
    }
    const auto endpoints =
        tcp::resolver(context_).resolve(address.host, std::to_string(address.port));
    acceptor_ = tcp::acceptor(context_, endpoints.begin()->endpoint());
    port_ = acceptor_.local_endpoint().port();
    Accept();
    thread_ = std::thread([this] { context_.run(); });
  }

  ~Listener() {
    context_.stop();
    thread_.join();
    workers_.stop();
    workers_.join();
  }

  int port() const { return port_; }

 private:
  void Accept() {
    acceptor_.async_accept([this](beast::error_code error, tcp::socket socket) {
      if (error) {  // Out of descriptors, say. Trying again at once would only spin.
        pause_.expires_after(std::chrono::milliseconds(100));
        pause_.async_wait([this](beast::error_code /*error*/) { Accept(); });
        return;
      }
      socket.set_option(tcp::no_delay(true), error);
      if (site_.connections < kMostConnections && tls_) {
        std::make_shared<Exchange<TlsStream>>(site_, std::move(socket), *tls_)->Start();
      } else if (site_.connections < kMostConnections) {
        std::make_shared<Exchange<beast::tcp_stream>>(site_, std::move(socket))->Start();
      }
      Accept();
    });
  }

  Site site_;
  std::optional<asio::ssl::context> tls_;
  asio::io_context context_;
  asio::thread_pool workers_{kAnsweringThreads};
  tcp::acceptor acceptor_{context_};
  asio::steady_timer pause_{context_};
  int port_ = 0;
  std::thread thread_;
};

WebServer::WebServer(const Address& address, WebSite site) {
  if (address.is_unix()) throw UserError("the web server needs HOST:PORT, not a unix socket");
  CheckExposure(address, site.access());
  const AddressClaim claim(address);
  try {
    listener_ = std::make_unique<Listener>(address, std::move(site));
  } catch (const boost::system::system_error& error) {
    throw SystemError("cannot listen on {}: {}", address.Text(), error.what());
  }
}

WebServer::~WebServer() = default;

int WebServer::port() const { return listener_->port(); }

}  // namespace spikeloop
