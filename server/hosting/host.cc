#include "spikeloop/server/hosting/host.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/hosted/offer.h"

namespace spikeloop {

Host::Lease::Lease(std::shared_ptr<Host> host, int count, std::function<void()> wake)
    : host_(std::move(host)),
      first_(host_->next_instance_),
      count_(count),
      wake_(std::move(wake)) {}

Host::Lease::~Lease() {
  const std::lock_guard lock(host_->mutex_);
  std::erase(host_->queue_, this);
  if (host_->served_ == this) host_->served_ = nullptr;
  host_->lent_ -= count_;
  for (int k = 0; started_ && k < count_; ++k) host_->released_.push_back(first_ + k);
}

void Host::Lease::Ask(std::vector<InstanceStep> steps, bool draw) {
  for (std::size_t k = 0; k < steps.size(); ++k) steps[k].instance = first_ + k;
  const std::lock_guard lock(host_->mutex_);
  request_ = {.steps = std::move(steps), .draw = draw};
  host_->queue_.push_back(this);
  host_->asked_.notify_one();
}

bool Host::Lease::answered() const {
  const std::lock_guard lock(host_->mutex_);
  return !answer_.empty();
}

std::vector<HostedFrame> Host::Lease::TakeAnswer() {
  const std::lock_guard lock(host_->mutex_);
  return std::exchange(answer_, {});
}

// Local hosts of one name may differ in nothing but the arguments that their summaries hold.
bool Host::Runs(const BodyDescription& body) const {
  return IsSameOffer(offer_, body) && (!local_ || offer_.summary == body.summary);
}

bool Host::HasRoomFor(int count) const {
  const std::lock_guard lock(mutex_);
  return lent_ + count <= capacity_ && count <= capacity();
}

bool Host::stalled() const {
  const std::lock_guard lock(mutex_);
  return owed_since_ && Clock::now() - *owed_since_ > kStall;
}

bool Host::gone() const {
  const std::lock_guard lock(mutex_);
  return gone_;
}

std::string Host::failure() const {
  const std::lock_guard lock(mutex_);
  return failure_;
}

std::unique_ptr<Host::Lease> Host::Lend(int count, std::function<void()> wake) {
  const std::lock_guard lock(mutex_);
  if (lent_ + count > capacity_ || count > capacity()) return nullptr;
  std::unique_ptr<Lease> lease(new Lease(shared_from_this(), count, std::move(wake)));
  lent_ += count;
  next_instance_ += count;
  return lease;
}

Host::Request Host::Next(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  asked_.wait_for(lock, patience, [this] { return !queue_.empty(); });
  return TakeRequest();
}

Host::Request Host::TakeRequest() {
  Request request;
  if (!queue_.empty()) {
    served_ = queue_.front();
    queue_.pop_front();
    served_->started_ = true;
    request = std::move(served_->request_);
  }
  request.released = std::exchange(released_, {});
  owed_since_ = Clock::now();
  return request;
}

void Host::Answer(std::vector<HostedFrame> frames) {
  for (HostedFrame& hosted : frames) {
    for (Line line : kFrameLines) SortByTick(hosted.frame[line]);
    CheckHostedFrame(hosted, offer_, limits::kSpikesPerFrame / frames.size());
  }
  std::unique_lock lock(mutex_);
  owed_since_.reset();
  Lease* const lease = std::exchange(served_, nullptr);
  if (lease == nullptr) return;
  lease->answer_ = std::move(frames);
  if (local_) return;
  const std::function<void()> wake = lease->wake_;
  lock.unlock();
  wake();
}

void Host::Work() {
  std::unique_lock lock(mutex_);
  if (working_) {
    worked_.wait_for(lock, kStall);
    return;
  }
  if (gone_ || (!owed_since_ && queue_.empty())) return;
  const std::optional<Request> request = owed_since_ ? std::nullopt : std::optional(TakeRequest());
  working_ = true;
  lock.unlock();
  try {
    if (request) local_->Ask(request->released, request->steps, request->draw);
    if (auto frames = local_->Receive()) Answer(std::move(*frames));
    lock.lock();
  } catch (const std::exception& error) {
    lock.lock();
    failure_ = fmt::format("{}: {}", offer_.kind, error.what());
    gone_ = true;
  }
  working_ = false;
  worked_.notify_all();
}

void Host::Leave() {
  const std::lock_guard lock(mutex_);
  gone_ = true;
}

}  // namespace spikeloop
