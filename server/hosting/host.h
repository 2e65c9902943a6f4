#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "spikeloop/envs/hosted/local_host.h"

namespace spikeloop {

/// One connected host, which is a client that runs a body. Sessions queue their steps here, and the
/// host's stream takes them and brings the answers. Sessions call this class while they hold their
/// own lock, so it never calls them while it holds its lock.
///
/// A LocalHost has no stream. The sessions that wait for its answers do that work themselves, in
/// Work, which saves two changes of thread in each frame.
class Host : public std::enable_shared_from_this<Host> {
 public:
  using Clock = std::chrono::steady_clock;
  /// A host that has owed an answer for this long has stalled.
  static constexpr std::chrono::seconds kStall{1};

  struct Request {
    std::vector<std::uint64_t> released;  ///< The instances that the host may discard.
    std::vector<InstanceStep> steps;
    bool draw = false;  ///< Whether the answer should have pictures.
  };

  /// The instances of the body that one session uses. Destroying the lease releases them.
  class Lease {
   public:
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease();

    const Host& host() const { return *host_; }
    /// Returns the host if it is a local one, and otherwise null.
    std::shared_ptr<Host> local_host() const { return host_->local_ ? host_ : nullptr; }
    /// Fills in each step's instance number, and queues the steps. Take the answer before asking
    /// again.
    void Ask(std::vector<InstanceStep> steps, bool draw);
    bool answered() const;
    std::vector<HostedFrame> TakeAnswer();

   private:
    friend class Host;
    Lease(std::shared_ptr<Host> host, int count, std::function<void()> wake);

    const std::shared_ptr<Host> host_;
    const std::uint64_t first_;
    const int count_;
    const std::function<void()> wake_;
    // The host's lock guards these.
    bool started_ = false;
    Request request_;
    std::vector<HostedFrame> answer_;
  };

  Host(BodyDescription offer, int capacity, std::shared_ptr<LocalHost> local = nullptr,
       bool saves_state = false)
      : offer_(std::move(offer)),
        capacity_(capacity),
        saves_state_(saves_state),
        local_(std::move(local)) {}

  const BodyDescription& offer() const { return offer_; }
  /// Whether a new instance can take over the state of an earlier one.
  bool saves_state() const { return saves_state_; }
  /// Whether a session that has this body can go on with this host.
  bool Runs(const BodyDescription& body) const;
  /// The most instances that one session may have.
  int capacity() const { return local_ ? local_->most_replicas() : capacity_; }
  bool HasRoomFor(int count) const;
  bool stalled() const;
  bool gone() const;
  /// Says why a local host has gone, or returns "".
  std::string failure() const;

  /// Reserves `count` instances, or returns null if the host has no room. Unless the host is
  /// local, `wake` is called whenever an answer has come.
  std::unique_ptr<Lease> Lend(int count, std::function<void()> wake);

  // The host's stream calls Next and Answer alternately, and Leave at its end.

  /// Waits for the next request. It has no steps if no session asks within `patience`.
  Request Next(std::chrono::milliseconds patience);
  /// Delivers a frame for each step of that request. Throws UserError unless they fit the offer.
  void Answer(std::vector<HostedFrame> frames);
  void Leave();

  /// Brings a local host's next answer, whichever session it is for, or waits for the thread that
  /// is doing so. It returns after a moment in any case. Hold no session's lock during the call.
  void Work();

 private:
  /// The caller must hold the lock.
  Request TakeRequest();

  const BodyDescription offer_;
  const int capacity_;
  const bool saves_state_;
  const std::shared_ptr<LocalHost> local_;

  mutable std::mutex mutex_;
  std::condition_variable asked_;
  bool gone_ = false;
  int lent_ = 0;
  std::uint64_t next_instance_ = 1;
  std::vector<std::uint64_t> released_;
  std::deque<Lease*> queue_;
  Lease* served_ = nullptr;  ///< The lease that waits for an answer, or null if it has ended.
  std::optional<Clock::time_point> owed_since_;
  bool working_ = false;  ///< Whether a thread in Work is calling the local host.
  std::condition_variable worked_;
  std::string failure_;
};

}  // namespace spikeloop
