#include "spikeloop/server/web_server.h"

// Asio 1.74 uses std::exchange without including this.
#include <utility>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>
#include <optional>
#include <thread>

#include "spikeloop/server/listening.h"

namespace spikeloop {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::ip::tcp;
using TlsStream = beast::ssl_stream<beast::tcp_stream>;

constexpr int kMostConnections = 256;
constexpr std::chrono::seconds kTimeLimit(10);  ///< For a whole exchange.

struct Site {
  Access access;
  std::map<std::string, Page> pages;
  int connections = 0;
};

http::response<http::string_body> Answer(const Site& site,
                                         const http::request<http::empty_body>& request) {
  http::response<http::string_body> response(http::status::ok, request.version());
  const auto refuse = [&](http::status status, std::string text) {
    response.result(status);
    response.set(http::field::content_type, "text/plain");
    response.body() = std::move(text) + "\n";
  };
  const auto page =
      site.pages.find(std::string(request.target().substr(0, request.target().find('?'))));
  if (!site.access.Admits(std::string(request[http::field::authorization]))) {
    refuse(http::status::unauthorized, "Send the header 'Authorization: Bearer TOKEN'.");
    response.set(http::field::www_authenticate, "Bearer");
  } else if (page == site.pages.end()) {
    std::string known;
    for (const auto& [path, other] : site.pages) known += " " + path;
    refuse(http::status::not_found, "No such page. There is:" + known);
  } else if (request.method() != http::verb::get) {
    refuse(http::status::method_not_allowed, "Use GET.");
    response.set(http::field::allow, "GET");
  } else {
    response.set(http::field::content_type, page->second.content_type);
    response.body() = page->second.body();
  }
  response.keep_alive(false);
  response.prepare_payload();
  return response;
}

/// One request and its response. It lives as long as an operation of its own is pending.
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
    beast::get_lowest_layer(stream_).expires_after(kTimeLimit);
    if constexpr (std::is_same_v<Stream, TlsStream>) {
      stream_.async_handshake(asio::ssl::stream_base::server, Then(&Exchange::Read));
    } else {
      Read();
    }
  }

 private:
  auto Then(void (Exchange::*next)()) {
    return [self = this->shared_from_this(), next](beast::error_code error,
                                                   std::size_t /*bytes*/ = 0) {
      if (!error && next != nullptr) (*self.*next)();
    };
  }

  void Read() { http::async_read(stream_, buffer_, request_, Then(&Exchange::Write)); }

  void Write() {
    response_ = Answer(site_, request_);
    http::async_write(stream_, response_, Then(nullptr));
  }

  Site& site_;
  Stream stream_;
  beast::flat_buffer buffer_{16 << 10};
  http::request<http::empty_body> request_;
  http::response<http::string_body> response_;
};

}  // namespace

class WebServer::Listener {
 public:
  Listener(const Address& address, Site site) : site_(std::move(site)) {
    if (site_.access.tls()) {
      tls_.emplace(asio::ssl::context::tls_server);
      tls_->use_certificate_chain(asio::buffer(site_.access.tls_certificate));
      tls_->use_private_key(asio::buffer(site_.access.tls_key), asio::ssl::context::pem);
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
  tcp::acceptor acceptor_{context_};
  asio::steady_timer pause_{context_};
  int port_ = 0;
  std::thread thread_;
};

WebServer::WebServer(const Address& address, const Access& access,
                     std::map<std::string, Page> pages) {
  if (address.is_unix()) throw UserError("the web server needs HOST:PORT, not a unix socket");
  CheckExposure(address, access);
  const AddressClaim claim(address);
  try {
    listener_ = std::make_unique<Listener>(address, Site{access, std::move(pages)});
  } catch (const boost::system::system_error& error) {
    throw SystemError("cannot listen on {}: {}", address.Text(), error.what());
  }
}

WebServer::~WebServer() = default;

int WebServer::port() const { return listener_->port(); }

}  // namespace spikeloop
