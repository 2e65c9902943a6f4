// What it takes to live in Python's process: letting go of the GIL, and surviving forks and exits.
#pragma once

#include <cxxabi.h>
#include <nanobind/nanobind.h>
#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <memory>
#include <string>
#include <string_view>

#include "spikeloop/core/error.h"

namespace spikeloop::engine {

namespace nb = nanobind;

/// While Python exits, it ends any daemon thread that asks for the GIL, and that would abort the
/// process from within a C++ destructor. So such a thread sleeps here instead, until the end.
template <class Call>
auto UnlessExiting(Call call) {
  try {
    return call();
  } catch (const abi::__forced_unwind&) {
    for (;;) pause();
  }
}

/// Lets other Python threads run for as long as it lives. Touch no Python object meanwhile.
class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() {
    UnlessExiting([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

/// Holds the GIL for as long as it lives, whether or not its thread had it before.
class WithGil {
 public:
  WithGil() = default;
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;
  ~WithGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_ = UnlessExiting(PyGILState_Ensure);
};

template <class Work>
auto Unlocked(Work work) {
  const WithoutGil unlocked;
  return work();
}

/// Keeps other threads away from an object while one works on it without the GIL. Call it with the
/// GIL, which guards it.
class SoleUse {
 public:
  /// `refusal` is the error's message for a second thread.
  explicit SoleUse(const char* refusal) : refusal_(refusal) {}

  bool busy() const { return busy_; }
  void CheckFree() const {
    if (busy_) throw UserError(Refusal::kWrongState, "{}", refusal_);
  }

  template <class Work>
  auto Run(Work work) {
    CheckFree();
    busy_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> ender(&busy_, [](bool* busy) { *busy = false; });
    return Unlocked(work);
  }

 private:
  const char* refusal_;
  bool busy_ = false;
};

/// Tells the process that made an object from a forked child, which has inherited its memory
/// without its threads, and perhaps with its locks held.
class Birthplace {
 public:
  bool IsHere() const { return forks_ == Forks().load(std::memory_order_relaxed); }
  void Check() const {
    if (IsHere()) return;
    throw UserError(Refusal::kWrongState,
                    "this does not survive a fork; make it in the process that uses it");
  }

 private:
  static std::atomic<int>& Forks() {
    static std::atomic<int> forks = pthread_atfork(nullptr, nullptr, [] { ++Forks(); });
    return forks;
  }

  int forks_ = Forks();
};

/// Makes an object that a forked child never destroys.
template <class T, class... Args>
std::shared_ptr<T> MakeForThisProcess(Args&&... args) {
  return {new T(std::forward<Args>(args)...), [birthplace = Birthplace()](T* object) {
            if (birthplace.IsHere()) delete object;
          }};
}

inline std::string_view ViewOf(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes BytesOf(std::string_view text) { return nb::bytes(text.data(), text.size()); }

template <class Message>
Message Parse(std::string_view bytes) {
  Message message;
  if (!message.ParseFromString(bytes)) throw UserError("a message to the engine is damaged");
  return message;
}

}  // namespace spikeloop::engine
