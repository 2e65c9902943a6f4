#include "spikeloop/envs/gymnasium/python/python_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <thread>
#include <vector>

#include "spikeloop/core/text/text.h"

namespace spikeloop::gymnasium {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kHeaderBytes = 13;
constexpr std::size_t kReadBytes = 64 << 10;
constexpr std::uint32_t kLargestBody = 1 << 30;
constexpr int kFirstFreeDescriptor = 6;

/// The source travels in the environment, so that a list of processes stays readable. The working
/// directory is taken out of Python's path, because a config's folder may hold anything.
constexpr const char* kSourceVariable = "SPIKELOOP_WORKER";
constexpr const char* kBootstrap =
    "import os, sys; sys.path[:] = filter(None, sys.path); "
    "exec(compile(os.environ.pop('SPIKELOOP_WORKER'), '<spikeloop worker>', 'exec'))";

struct Pipe {
  /// Neither end has a number that the child's descriptors are about to take.
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) == 0) {
      reader = Descriptor(fcntl(Descriptor(ends[0]).get(), F_DUPFD_CLOEXEC, kFirstFreeDescriptor));
      writer = Descriptor(fcntl(Descriptor(ends[1]).get(), F_DUPFD_CLOEXEC, kFirstFreeDescriptor));
    }
    if (!reader || !writer) throw SystemError("cannot make a pipe to Python: {}", ErrnoText());
  }

  Descriptor reader;
  Descriptor writer;
};

std::vector<char*> PointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

/// `ends` become the child's descriptors from 3 on.
pid_t SpawnPython(const std::string& python, std::string_view source, std::array<int, 3> ends) {
  std::vector<std::string> words = {python, "-u", "-c", kBootstrap};
  std::vector<std::string> variables = {fmt::format("{}={}", kSourceVariable, source)};
  for (char** variable = environ; *variable != nullptr; ++variable)
    variables.emplace_back(*variable);
  // Unless the user says otherwise, sets have the same order in every run, and NumPy one thread.
  if (std::getenv("PYTHONHASHSEED") == nullptr) variables.emplace_back("PYTHONHASHSEED=0");
  if (std::getenv("OMP_NUM_THREADS") == nullptr) variables.emplace_back("OMP_NUM_THREADS=1");

  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  for (int k = 0; k < 3; ++k) posix_spawn_file_actions_adddup2(&actions, ends[k], 3 + k);
  posix_spawn_file_actions_addclosefrom_np(&actions, kFirstFreeDescriptor);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t pid = 0;
  const int error = posix_spawnp(&pid, python.c_str(), &actions, &attributes,
                                 PointersTo(words).data(), PointersTo(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  errno = error;
  if (error != 0)
    throw UserError(Refusal::kNotFound, "{} cannot be started: {}", Printable(python), ErrnoText());
  return pid;
}

}  // namespace

PythonProcess::PythonProcess(const std::string& python, std::string_view source) {
  Pipe requests;
  Pipe answers;
  Pipe lifeline;
  pid_ = SpawnPython(python, source,
                     {requests.reader.get(), answers.writer.get(), lifeline.reader.get()});
  // Nothing is ever written to the lifeline, so its only event is that this process lets go of it.
  // The signal that reports the event is SIGKILL, and goes to the child's whole group.
  fcntl(lifeline.reader.get(), F_SETOWN, -pid_);
  fcntl(lifeline.reader.get(), F_SETSIG, SIGKILL);
  fcntl(lifeline.reader.get(), F_SETFL, O_ASYNC);
  fcntl(requests.writer.get(), F_SETFL, O_NONBLOCK);
  requests_ = std::move(requests.writer);
  unread_requests_ = std::move(requests.reader);
  answers_ = std::move(answers.reader);
  lifeline_ = std::move(lifeline.writer);
}

PythonProcess::~PythonProcess() {
  requests_ = Descriptor();
  answers_ = Descriptor();
  AwaitEnd(2s);
  Kill();
  while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

// Only the destructor reaps the child, so until then its number cannot pass to another process.
void PythonProcess::Kill() const {
  kill(-pid_, SIGKILL);
  kill(pid_, SIGKILL);
}

std::optional<std::string> PythonProcess::AwaitEnd(std::chrono::milliseconds patience) const {
  for (;; patience -= 1ms) {
    siginfo_t end{};
    if (waitid(P_PID, pid_, &end, WEXITED | WNOHANG | WNOWAIT) != 0) return "has ended";
    if (end.si_pid != 0 && end.si_code == CLD_EXITED)
      return fmt::format("ended with status {}", end.si_status);
    if (end.si_pid != 0)
      return fmt::format("was killed by signal {} ({})", end.si_status, strsignal(end.si_status));
    if (patience <= 0ms) return std::nullopt;
    std::this_thread::sleep_for(1ms);
  }
}

void PythonProcess::Post(const Message& message) {
  const auto size = static_cast<std::uint32_t>(message.body.size());
  std::array<char, kHeaderBytes> header = {message.kind};
  std::memcpy(&header[1], &message.number, sizeof message.number);
  std::memcpy(&header[9], &size, sizeof size);
  outbox_.append(header.data(), header.size()).append(message.body);
}

void PythonProcess::Flush() {
  if (outbox_.empty()) return;
  outbox_.erase(0, std::max<ssize_t>(write(requests_.get(), outbox_.data(), outbox_.size()), 0));
}

std::optional<Message> PythonProcess::TakeMessage() {
  if (filled_ - taken_ < kHeaderBytes) return std::nullopt;
  Message message{inbox_[taken_]};
  std::uint32_t size = 0;
  std::memcpy(&message.number, &inbox_[taken_ + 1], sizeof message.number);
  std::memcpy(&size, &inbox_[taken_ + 9], sizeof size);
  if (size > kLargestBody) throw SystemError("its Python process sent a damaged message");
  if (filled_ - taken_ < kHeaderBytes + size) return std::nullopt;
  message.body = std::string_view(inbox_).substr(taken_ + kHeaderBytes, size);
  taken_ += kHeaderBytes + size;
  return message;
}

std::optional<Message> PythonProcess::Receive() {
  for (;;) {
    Flush();
    if (const std::optional<Message> message = TakeMessage()) return message;
    if (taken_ > 0) {
      std::memmove(inbox_.data(), inbox_.data() + taken_, filled_ - taken_);
      filled_ -= std::exchange(taken_, 0);
    }
    if (inbox_.size() < filled_ + kReadBytes) inbox_.resize(2 * filled_ + kReadBytes);

    std::array<pollfd, 2> wanted = {{{answers_.get(), POLLIN}, {requests_.get(), POLLOUT}}};
    if (poll(wanted.data(), outbox_.empty() ? 1 : 2, kPatience.count()) <= 0) {
      // A process that the child has forked may keep the pipe open after the child's end.
      if (const auto end = AwaitEnd(0ms)) throw SystemError("its Python process {}", *end);
      return std::nullopt;
    }
    if (wanted[0].revents == 0) continue;
    const ssize_t count = read(answers_.get(), &inbox_[filled_], inbox_.size() - filled_);
    if (count <= 0)
      throw SystemError("its Python process {}", AwaitEnd(1s).value_or("has closed its pipe"));
    filled_ += count;
  }
}

}  // namespace spikeloop::gymnasium
