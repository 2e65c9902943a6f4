#include "spikeloop/server/access.h"

#include <openssl/crypto.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <strings.h>

#include <memory>

#include "spikeloop/core/error.h"

namespace spikeloop {
namespace {

template <class T, class Read>
std::unique_ptr<T, void (*)(T*)> ReadPem(const std::string& pem, Read read, void (*release)(T*)) {
  const std::unique_ptr<BIO, int (*)(BIO*)> input(
      BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  // Without a callback OpenSSL would ask the terminal for a passphrase.
  pem_password_cb* const no_passphrase = [](char*, int, int, void*) { return -1; };
  return {read(input.get(), nullptr, no_passphrase, nullptr), release};
}

}  // namespace

bool Access::Admits(std::string_view authorization) const {
  if (token.empty()) return true;
  // RFC 9110, section 11: the scheme's case does not matter, and one or more spaces follow it.
  constexpr std::string_view kScheme = "Bearer ";
  if (authorization.size() < kScheme.size() ||
      strncasecmp(authorization.data(), kScheme.data(), kScheme.size()) != 0) {
    return false;
  }
  std::string_view given = authorization.substr(kScheme.size());
  while (given.size() > token.size() && given.starts_with(' ')) given.remove_prefix(1);
  return given.size() == token.size() &&
         CRYPTO_memcmp(given.data(), token.data(), token.size()) == 0;
}

bool Access::Certifies(const std::string& host) const {
  if (!tls() || host.empty() || host.starts_with('.')) return false;
  const auto certificate = ReadPem<X509>(tls_certificate, PEM_read_bio_X509, X509_free);
  return certificate &&
         X509_check_host(certificate.get(), host.data(), host.size(), 0, nullptr) == 1;
}

void Access::Check() const {
  if (tls_certificate.empty() && tls_key.empty()) return;
  const auto certificate = ReadPem<X509>(tls_certificate, PEM_read_bio_X509, X509_free);
  const auto key = ReadPem<EVP_PKEY>(tls_key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!certificate) throw UserError("the TLS certificate is missing, or not in PEM form");
  if (!key) throw UserError("the TLS key is missing, encrypted, or not in PEM form");
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    throw UserError("the TLS key does not belong to the certificate");
  }
}

}  // namespace spikeloop
