#pragma once

namespace spikeloop {

/// Box2D fills a global table at its first contact, without a lock. This causes that contact once,
/// before two threads can race for it. Call it before stepping a world.
void WarmUpBox2D();

}  // namespace spikeloop
