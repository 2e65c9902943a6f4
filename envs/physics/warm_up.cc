#include "spikeloop/envs/physics/warm_up.h"

#include <box2d/box2d.h>

namespace spikeloop {

void WarmUpBox2D() {
  [[maybe_unused]] static const bool kDone = [] {
    b2World world({0, 0});
    b2BodyDef body;
    body.type = b2_dynamicBody;
    b2PolygonShape box;
    box.SetAsBox(1, 1);
    for (int i = 0; i < 2; ++i) world.CreateBody(&body)->CreateFixture(&box, 1);
    world.Step(0.01F, 1, 1);
    return true;
  }();
}

}  // namespace spikeloop
