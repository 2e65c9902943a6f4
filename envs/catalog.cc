#include "spikeloop/envs/catalog.h"

#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/faults/kinds.h"

namespace spikeloop {

Catalog MakeCatalog() {
  Catalog catalog{.common_fault_specs = SpecsOf<CommonFaultSettings>()};
  for (const BodyKind& kind : BodyKinds()) catalog.bodies.push_back(DescribeBody({kind.name}));
  for (const FaultKind& kind : FaultKinds()) {
    catalog.fault_kinds.push_back({kind.name, kind.summary, kind.specs});
  }
  return catalog;
}

}  // namespace spikeloop
