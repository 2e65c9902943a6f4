// Decides which HTTP requests are allowed, and routes them. The sockets are in web_server.h.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "spikeloop/core/bound_members.h"
#include "spikeloop/server/access.h"

namespace spikeloop {

struct WebRequest {
  std::string method;
  std::string path;  ///< Without its query.
  // Headers, empty if absent.
  std::string host;
  std::string origin;
  std::string authorization;
  std::string content_type;
  std::string body;
};

struct WebResponse {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;
  std::map<std::string, std::string> headers;
  bool may_be_framed = false;  ///< Whether a page from elsewhere may show this one in a frame.

  static constexpr auto BoundMembers() {
    return std::tuple(&WebResponse::status, &WebResponse::content_type, &WebResponse::body,
                      &WebResponse::headers);
  }
};

struct Route {
  /// Several threads may call it at once. A UserError becomes status 400.
  std::function<WebResponse(const WebRequest&)> answer;
  /// If this lists content types, the route takes a POST of one of them. Otherwise it takes a GET.
  std::vector<std::string> posted_types;
  /// Whether the route needs no token. That suits files without data, because a browser cannot send
  /// the token when it loads a page.
  bool open = false;
};

/// The routes of a site, by their paths.
using Routes = std::map<std::string, Route>;

class WebSite {
 public:
  /// The site accepts requests for IP addresses, `localhost`, the names in its certificate, and
  /// `hosts`.
  WebSite(Access access, std::vector<std::string> hosts, Routes routes);

  const Access& access() const { return access_; }
  /// Returns the response that refuses the request, or nothing if it is allowed. It looks only at
  /// the headers, so that the body of a stranger's request need not be read.
  std::optional<WebResponse> Refuse(const WebRequest& request) const;
  /// Answers a request that Refuse has allowed.
  WebResponse Answer(const WebRequest& request) const;

 private:
  bool IsOwnHost(std::string_view header) const;

  Access access_;
  std::vector<std::string> hosts_;
  Routes routes_;
};

}  // namespace spikeloop
