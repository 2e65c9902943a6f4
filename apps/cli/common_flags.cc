#include "spikeloop/cli/common_flags.h"

#include <cstdlib>

#include "spikeloop/core/io/files.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/encoding.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/catalog.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/plugin/loader.h"

namespace spikeloop::cli {
namespace {

constexpr std::size_t kLongestToken = 4096;

std::string CheckedToken(std::string_view text, std::string_view origin) {
  std::string token(Trim(text));
  if (token.empty() || token != Printable(token) || token.size() > kLongestToken) {
    throw UserError("{} must hold one line of 1 to {} printable ASCII characters", origin,
                    kLongestToken);
  }
  return token;
}

std::function<ClientOptions()> ClientFlags(Command command, const std::string& fallback) {
  const auto address =
      command.Text("--connect", "ADDR", "The server: HOST:PORT or unix:PATH", fallback);
  const auto tls = command.Flag("--tls", "Use TLS, trusting the system's certificates");
  const auto roots = command.Text("--tls-ca", "FILE", "Use TLS, trusting these certificates");
  const auto token = TokenFlag(command);
  const auto insecure =
      command.Flag("--insecure", "Send the token to another machine even without TLS");
  return [=] { return ClientOptions{*address, *tls, ReadPemFile(*roots), token(), *insecure}; };
}

}  // namespace

ConfigFlags::ConfigFlags(Command command)
    : name(command.Required(
          "CONFIG", "", "A YAML file, or a shipped config: " + Join(NamesOf(ShippedConfigs())))),
      seed(command.Seed("--seed", "Replaces the config's seed")),
      ticks(command.Integer("--ticks", {1, limits::kTicks}, "Stop after this many ticks")),
      overrides(
          command.Repeated("--set", "PATH=VALUE", "Change the config, as in agent.kappa=0.25")) {}

ConfigNode ConfigFlags::Node() const { return LoadConfigNode(*name, *overrides); }

Config ConfigFlags::Read(const ConfigNode& root, const ListOffers& offers,
                         std::shared_ptr<GymnasiumBodies> gymnasium) const {
  Config config = ReadConfig(root, offers, std::move(gymnasium));
  config.seed = seed->value_or(config.seed);
  config.ticks = ticks->value_or(config.ticks);
  return config;
}

std::function<Client()> ConnectFlags(Command command) {
  return [options = ClientFlags(command, kDefaultAddress)] { return Client(options()); };
}

std::function<Catalog()> CatalogFlags(Command command) {
  return [options = ClientFlags(command, "")] {
    return options().address.empty() ? MakeCatalog() : Client(options()).GetCatalog();
  };
}

std::function<std::string()> TokenFlag(Command command) {
  const auto file =
      command.Text("--token-file", "FILE", "Holds the bearer token; or set SPIKELOOP_TOKEN");
  return [=] {
    if (file->empty()) return TokenOfEnvironment();
    return CheckedToken(DecodeText(ReadFile(*file, kLongestToken)), *file);
  };
}

std::string TokenOfEnvironment() {
  const char* variable = std::getenv("SPIKELOOP_TOKEN");
  return variable == nullptr || *variable == '\0' ? "" : CheckedToken(variable, "SPIKELOOP_TOKEN");
}

std::function<Settings()> SetFlags(Command command, const std::string& section,
                                   const std::string& help) {
  const auto assignments = command.Repeated("--set", "NAME=VALUE", help);
  return [=] {
    Settings settings;
    for (std::string_view assignment : *assignments) {
      if (assignment.starts_with(section + ".")) assignment.remove_prefix(section.size() + 1);
      const std::size_t equals = assignment.find('=');
      if (equals == std::string_view::npos)
        throw UserError("--set {}: expected NAME=VALUE", Quote(assignment));
      settings[std::string(Trim(assignment.substr(0, equals)))] =
          Trim(assignment.substr(equals + 1));
    }
    return settings;
  };
}

Arg<std::vector<std::string>> PluginFlag(Command command) {
  return command.Repeated("--plugin", "FILE",
                          "Load the bodies, components and rules in this shared library",
                          LoadPlugin);
}

Arg<std::vector<std::string>> ImportFlag(Command command) {
  return command.Repeated("--import", "MODULE",
                          "Import this Python module, which registers Gymnasium environments");
}

Arg<std::string> SessionArgument(Command command) {
  return command.Required("SESSION", "", "The session's name");
}

Arg<std::optional<std::int64_t>> ThreadsFlag(Command command) {
  return command.Integer("--threads", {0, 1024},
                         "Most threads to spread replicas over; 0, the default, is one per core");
}

std::string ReadPemFile(const std::string& path) {
  if (path.empty()) return "";
  std::string pem = DecodeText(ReadFile(path, limits::kConfigBytes));
  if (pem.find("-----BEGIN ") == std::string::npos) throw UserError("{} is not a PEM file", path);
  return pem;
}

}  // namespace spikeloop::cli
