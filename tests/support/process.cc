#include "spikeloop/tests/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

/// The state and the parent from /proc/PID/stat.
std::pair<char, pid_t> StatusOf(const std::filesystem::path& directory) {
  std::string line;
  std::getline(std::ifstream(directory / "stat"), line);
  const std::size_t name_end = line.rfind(") ");
  if (name_end == std::string::npos) return {'X', 0};
  return {line[name_end + 2], std::stoi(line.substr(name_end + 4))};
}

}  // namespace

Process::Process(Words words) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, (directory_.path() / "out").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, 2, (directory_.path() / "err").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  const int error = posix_spawnp(&pid_, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw SystemError("cannot start {}", words[0]);
}

Process::~Process() {
  Signal(SIGKILL);
  if (!status_) waitpid(pid_, nullptr, 0);
}

void Process::Signal(int signal) {
  if (Running()) kill(pid_, signal);
}

bool Process::Running() {
  int status = 0;
  if (!status_ && waitpid(pid_, &status, WNOHANG) == pid_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

int Process::Wait() {
  for (int minutes = 0; minutes < 4 && !Eventually([&] { return !Running(); }); ++minutes) {
  }
  return status_.value_or(-1);
}

std::string Process::out() const { return Contents(directory_.path() / "out"); }

std::string Process::err() const { return Contents(directory_.path() / "err"); }

bool Process::Prints(const std::string& text) const {
  return Eventually([&] { return (out() + err()).find(text) != std::string::npos; });
}

std::vector<pid_t> Process::Children() const {
  std::vector<pid_t> children;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    const std::string name = entry.path().filename();
    if (std::isdigit(name[0]) != 0 && StatusOf(entry.path()).second == pid_)
      children.push_back(std::stoi(name));
  }
  return children;
}

Words Program(Words arguments) {
  arguments.insert(arguments.begin(), SPIKELOOP_PROGRAM);
  return arguments;
}

Outcome RunToEnd(Words words) {
  Process process(std::move(words));
  const int status = process.Wait();
  return {status, process.out(), process.err()};
}

bool IsAlive(pid_t pid) {
  const char state = StatusOf("/proc/" + std::to_string(pid)).first;
  return state != 'X' && state != 'Z';
}

void MakeCertificate(const std::filesystem::path& directory) {
  const Outcome made =
      RunToEnd({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2", "-subj", "/CN=localhost",
                "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost", "-keyout",
                directory / "key.pem", "-out", directory / "cert.pem"});
  if (made.status != 0) throw SystemError("openssl failed: {}", made.err);
}

}  // namespace spikeloop
