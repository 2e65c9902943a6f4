#include "spikeloop/agents/rules/registry.h"

#include "spikeloop/agents/agent_settings.h"
#include "spikeloop/agents/rules/actor_critic/registration.h"
#include "spikeloop/agents/rules/composite/registration.h"
#include "spikeloop/agents/rules/entropy/registration.h"
#include "spikeloop/agents/rules/none/registration.h"
#include "spikeloop/agents/rules/policy_gradient/registration.h"
#include "spikeloop/agents/rules/rehearsal/registration.h"
#include "spikeloop/agents/rules/supervised/registration.h"
#include "spikeloop/core/error.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

std::vector<RuleType>& RegisteredRules() {
  // clang-format off
  static std::vector<RuleType> types = {
      PolicyGradientType(),
      ActorCriticType(),
      RehearsalType(),
      SupervisedType(),
      EntropyType(),
      CompositeType(),
      NoLearningType(),
  };
  // clang-format on
  return types;
}

}  // namespace

const std::vector<RuleType>& RuleTypes() { return RegisteredRules(); }

const RuleType& FindRuleType(std::string_view name) {
  if (const RuleType* type = FindNamed(RuleTypes(), name)) return *type;
  throw KeyError("rule",
                 UnknownName("rule", name, NamesOf(RuleTypes())) + "; --plugin FILE loads others");
}

void AddRuleType(RuleType type) {
  CheckName("rule", type.name);
  if (FindNamed(RuleTypes(), type.name) != nullptr)
    throw UserError(Refusal::kExists, "there is a rule '{}' already", type.name);
  if (type.name == kAgentsRule || ToConfig(AgentSettings()).Find(type.name) != nullptr)
    throw UserError("configs use the word '{}' already; give the rule another name", type.name);
  if (type.name.find('.') != std::string::npos)
    throw UserError("the rule '{}' has a dot in its name, so --set could not reach it", type.name);
  if (!type.complete || (type.make_rule != nullptr) == (type.make_learner != nullptr)) {
    throw UserError("the rule '{}' needs settings and either make_rule or make_learner", type.name);
  }
  for (const std::string& used : type.uses) FindRuleType(used);
  for (Input input : type.required_inputs) {
    if (!type.Accepts(input))
      throw UserError("the rule '{}' requires an input that it does not accept", type.name);
  }
  RegisteredRules().push_back(std::move(type));
}

}  // namespace spikeloop
