// Flags that several commands share. Each function declares them, and returns what reads them.
#pragma once

#include <functional>
#include <string>

#include "spikeloop/cli/command.h"
#include "spikeloop/client/client.h"
#include "spikeloop/experiment/config.h"

namespace spikeloop::cli {

/// CONFIG, --seed, --ticks and --set.
struct ConfigFlags {
  explicit ConfigFlags(Command command);
  Config Load(const ListOffers& offers = {}) const { return Read(Node(), offers); }
  /// These are the two halves of Load. Node parses the config and applies --set. Read checks it,
  /// and applies --seed and --ticks.
  ConfigNode Node() const;
  Config Read(const ConfigNode& root, const ListOffers& offers,
              std::shared_ptr<GymnasiumBodies> gymnasium = nullptr) const;

  Arg<std::string> name;
  Arg<std::optional<std::uint64_t>> seed;
  Arg<std::optional<std::int64_t>> ticks;
  Arg<std::vector<std::string>> overrides;
};

/// --connect, and the flags for TLS and the token.
std::function<Client()> ConnectFlags(Command command);

/// The same flags, for the catalog of a server or, without --connect, of this program.
std::function<Catalog()> CatalogFlags(Command command);

/// --token-file, or else SPIKELOOP_TOKEN.
std::function<std::string()> TokenFlag(Command command);
/// Returns the token in SPIKELOOP_TOKEN, or "".
std::string TokenOfEnvironment();

/// --set NAME=VALUE, where NAME may start with `section` and a dot, as it would in a config.
std::function<Settings()> SetFlags(Command command, const std::string& section,
                                   const std::string& help);

/// --plugin, which loads each as it is parsed. Gives their paths.
Arg<std::vector<std::string>> PluginFlag(Command command);

/// --import, for the hosts of Gymnasium bodies.
Arg<std::vector<std::string>> ImportFlag(Command command);

Arg<std::string> SessionArgument(Command command);
Arg<std::optional<std::int64_t>> ThreadsFlag(Command command);

/// The contents of a certificate or key file. Empty if no file is named.
std::string ReadPemFile(const std::string& path);

}  // namespace spikeloop::cli
