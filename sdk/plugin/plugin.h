// What a shared library implements to add bodies, components and learning rules to the program.
// docs/guide/plugins.md explains how to build and load one.
//
//   SPIKELOOP_PLUGIN(plugin) {
//     plugin.bodies.push_back(spikeloop::BodyKind::Of<Mine, MineSettings>("mine", "What it is."));
//   }
#pragma once

#include <vector>

#include "spikeloop/agents/network/component.h"
#include "spikeloop/agents/rules/rule_type.h"
#include "spikeloop/envs/bodies.h"

namespace spikeloop {

/// A plug-in appends to these lists what it adds.
struct Plugin {
  std::vector<BodyKind> bodies;
  std::vector<ComponentKind> components;
  std::vector<RuleType> rules;
};

}  // namespace spikeloop

/// A plug-in shares C++ objects with the program, so both must agree on their layout. Raise the
/// revision after the plus sign whenever a class that a plug-in uses changes.
#define SPIKELOOP_PLUGIN_VERSION SPIKELOOP_VERSION "+5"

/// Opens the function in which a plug-in fills its lists. It also defines the function that tells
/// the program the plug-in's version, which must stay the same in every version.
#define SPIKELOOP_PLUGIN(name)                                                     \
  extern "C" [[gnu::visibility("default")]] const char* SpikeloopPluginVersion() { \
    return SPIKELOOP_PLUGIN_VERSION;                                               \
  }                                                                                \
  extern "C" [[gnu::visibility("default")]] void SpikeloopPlugin(spikeloop::Plugin&(name))
