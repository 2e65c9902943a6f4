// The cost of a tick, with learning on. Usage: bench_ticks TAPE.json [Google Benchmark's flags]
#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include "spikeloop/agents/agent.h"
#include "spikeloop/bench/programs/literal_form.h"
#include "spikeloop/bench/programs/tape.h"
#include "spikeloop/bench/programs/vector_targets.h"
#include "spikeloop/core/io/files.h"

namespace spikeloop {
namespace {

constexpr std::size_t kCheckedFrames = 500;

/// `target` is one of Highway's, or 0 for the best.
void FastPath(benchmark::State& state, const Tape* tape, const AgentSettings& settings,
              std::int64_t target) {
  hwy::SetSupportedTargetsForTest(target);
  std::optional<Agent> agent;
  Spikes actuators;
  for ([[maybe_unused]] auto pass : state) {
    state.PauseTiming();  // Each pass starts from zero weights, as the literal form and Brian2 do.
    agent.emplace(settings, 1).Connect(tape->wiring);
    state.ResumeTiming();
    for (const Frame& frame : tape->frames) agent->Process(frame, tape->frame_ticks, actuators);
  }
  state.SetItemsProcessed(state.iterations() * std::ssize(tape->frames) * tape->frame_ticks);
}

void Register(const Tape& tape, const Tape& wide) {
  const AgentSettings& settings = tape.config.agent;
  AgentSettings many = settings;
  many.network.neurons = 1024;
  AgentSettings actor_critic = settings;
  actor_critic.rule = RuleKind::kActorCritic;

  benchmark::RegisterBenchmark("fast", FastPath, &tape, settings, 0);
  benchmark::RegisterBenchmark("wide", FastPath, &wide, settings, 0);
  benchmark::RegisterBenchmark("many", FastPath, &tape, many, 0);
  benchmark::RegisterBenchmark("actor_critic", FastPath, &tape, actor_critic, 0);
  benchmark::RegisterBenchmark("literal", LiteralForm<double>, &tape);
  benchmark::RegisterBenchmark("literal_tuned", TunedLiteralForm, &tape);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    benchmark::RegisterBenchmark(NameOfTarget(target), FastPath, &tape, settings, target);
  }
}

}  // namespace
}  // namespace spikeloop

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc != 2) return 2;
  const spikeloop::Tape tape = spikeloop::Tape::Record();
  const spikeloop::Tape wide = tape.Widened(100);
  spikeloop::ReplaceFile(argv[1], tape.Json(spikeloop::kCheckedFrames));
  spikeloop::Register(tape, wide);
  benchmark::RunSpecifiedBenchmarks();
}
