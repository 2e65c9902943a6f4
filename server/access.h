#pragma once

#include <string>
#include <string_view>

namespace spikeloop {

/// Who may use a server's services, and how they are shielded. All are empty by default.
struct Access {
  std::string token;
  std::string tls_certificate;  ///< A PEM chain.
  std::string tls_key;          ///< PEM.
  bool allow_insecure = false;  ///< Allows listening beyond loopback without both TLS and a token.

  bool tls() const { return !tls_certificate.empty(); }

  /// Whether the value of a request's `authorization` header lets it in.
  bool Admits(std::string_view authorization) const;

  /// Whether the certificate is for this name.
  bool Certifies(const std::string& host) const;

  /// Throws UserError if the certificate and key are not a usable pair.
  void Check() const;
};

}  // namespace spikeloop
