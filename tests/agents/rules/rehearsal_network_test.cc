// The network of the rule `rehearsal`, its inputs and its store of frames.
#include <cmath>
#include <numeric>

#include "spikeloop/agents/rules/rehearsal/experience.h"
#include "spikeloop/agents/rules/rehearsal/network/value_network.h"
#include "spikeloop/tests/support/testing.h"
#include "spikeloop/tests/support/vector_targets.h"

namespace spikeloop::rehearsal {
namespace {

Row RandomRow(Random& random, int size) {
  Row row(size);
  for (float& value : row) value = static_cast<float>(random.Uniform(-1, 1));
  return row;
}

TEST(RehearsalPasses, ReadAndChangeOnlyTheRowsOfActiveInputs) {
  OnEveryVectorTarget([] {
    for (const int width : {16, 48, 64, 240}) {
      Random random(1);
      Row rows = RandomRow(random, 5 * width);
      std::fill_n(rows.begin() + std::ptrdiff_t{2} * width, width, NAN);
      Activity activity;
      activity.Reset(2);
      activity.Add(3, 0.5F);
      activity.Add(0, 2);

      Row sum(width);
      SumRows(rows, activity, sum);
      Row onto = sum;
      SumRowsOnto(4, onto, rows, activity, onto);
      Row changed = rows;
      AddToRows(sum, activity, changed);
      Row twice = changed;
      Row carried = onto;
      AddToRowsAndCarry(sum, activity, twice, 0.75F, carried);
      for (int i = 0; i < width; ++i) {
        ASSERT_EQ(sum[i], 0.5F * rows[3 * width + i] + 2 * rows[i]);
        ASSERT_EQ(onto[i], 4 * sum[i] + 0.5F * rows[3 * width + i] + 2 * rows[i]);
        ASSERT_EQ(changed[i], rows[i] + 2 * sum[i]);
        ASSERT_EQ(changed[width + i], rows[width + i]);
        ASSERT_EQ(changed[3 * width + i], rows[3 * width + i] + 0.5F * sum[i]);
        ASSERT_EQ(twice[i], changed[i] + 2 * (sum[i] + onto[i]));
        ASSERT_EQ(twice[width + i], rows[width + i]);
        ASSERT_EQ(carried[i], 0.75F * (sum[i] + onto[i]));
      }
    }
  });
}

TEST(RehearsalPasses, ATransposedSumIsTheProductWithEachRow) {
  OnEveryVectorTarget([] {
    Random random(2);
    const Row rows = RandomRow(random, 33 * 48);  // The last row is left out.
    const Row amounts = RandomRow(random, 48);
    Row columns(std::size_t{32} * 48);
    Row products(32);
    Transpose(rows, 32, 48, columns);
    SumAllRows(columns, amounts, products);
    for (std::ptrdiff_t row = 0; row < 32; ++row) {
      EXPECT_NEAR(products[row],
                  std::inner_product(amounts.begin(), amounts.end(), rows.begin() + 48 * row, 0.0),
                  1e-5);
    }
  });
}

/// Σ slope · excess, in the literal form of layer normalisation.
double LiteralInhibitedSum(const std::vector<double>& drive, double threshold, const Row& slopes) {
  const auto size = static_cast<double>(drive.size());
  const double mean = std::accumulate(drive.begin(), drive.end(), 0.0) / size;
  double variance = 1e-4;
  for (const double each : drive) variance += (each - mean) * (each - mean) / size;
  double sum = 0;
  for (std::size_t i = 0; i < drive.size(); ++i)
    sum += slopes[i] * std::max(0.0, (drive[i] - mean) / std::sqrt(variance) - threshold);
  return sum;
}

TEST(RehearsalPasses, InhibitionAndItsDerivativesAgreeWithTheLiteralForm) {
  OnEveryVectorTarget([] {
    Random random(3);
    Row drive = RandomRow(random, 48);
    const std::vector<double> exact(drive.begin(), drive.end());
    const Row slopes = RandomRow(random, 48);
    const Row thresholds(48, -0.25F);
    Activity activity;
    activity.Reset(48);
    const float factor = Inhibit(drive, thresholds, activity);
    double sum = 0;
    for (int i = 0; i < activity.count; ++i)
      sum += slopes[activity.inputs[i]] * activity.amounts[i];
    EXPECT_NEAR(sum, LiteralInhibitedSum(exact, -0.25, slopes), 1e-4);

    Row derivatives = slopes;
    InhibitBackward(drive, thresholds, factor, derivatives);
    for (int i = 0; i < 48; ++i) {
      std::vector<double> moved = exact;
      moved[i] += 1e-6;
      const double rise =
          LiteralInhibitedSum(moved, -0.25, slopes) - LiteralInhibitedSum(exact, -0.25, slopes);
      EXPECT_NEAR(derivatives[i], rise / 1e-6, 1e-3);
    }
  });
}

TEST(RehearsalPasses, AStepIsAsLongAsTheRateInItsUnitAndIgnoresAnOverflow) {
  OnEveryVectorTarget([] {
    Synapses synapses{Row(32, 1), Row(32, 1), Row(32, 7), Row(32, 0)};
    synapses.gradients[17] = -0.01F;
    synapses.gradients[18] = NAN;
    synapses.gradients[19] = INFINITY;
    const RowStep step{.row = 1, .rate = 0.01F, .square_share = 1, .settle_share = 0.5F};
    StepRows({&step, 1}, Row(16, 10), synapses);
    EXPECT_EQ(synapses.weights[0], 1);
    EXPECT_NEAR(synapses.weights[16], 0.9, 1e-4);
    EXPECT_NEAR(synapses.settled[16], 0.95, 1e-4);
    EXPECT_NEAR(synapses.weights[17], 1.1, 1e-4);
    EXPECT_EQ(synapses.weights[18], 1);
    EXPECT_EQ(synapses.weights[19], 1);
    EXPECT_EQ(Row(synapses.gradients.begin() + 16, synapses.gradients.end()), Row(16, 0));
  });
}

TEST(RehearsalNetwork, ItsNeuronsFireAsTheyWouldIfTheyIntegratedTickByTick) {
  constexpr int kTicks = 20;
  constexpr float kGain = 8;
  Random random(4);
  ValueNetwork network(1, 32, random);
  const InputLayout layout = {.cells = 2, .synapses = 6};
  network.Grow(layout, random);
  Membranes membranes{{Row(32)}, Row(32)};
  std::vector<double> charges(32);
  std::size_t spikes = 0;
  for (int frame = 0; frame < 10; ++frame) {
    Response response(1);
    response.activities[0].Reset(1);
    response.activities[0].Add(layout.Sensor(frame % 6), 1);
    std::vector<Spikes> fired(1);
    network.Fire(response, kGain, membranes, kTicks, fired);

    Spikes literal;
    for (int tick = 0; tick < kTicks; ++tick) {
      for (int neuron = 0; neuron < 32; ++neuron) {
        charges[neuron] += kGain * std::max(0.0F, response.drives[0][neuron]) / double{kTicks};
        for (; charges[neuron] >= 1; --charges[neuron]) literal.push_back({tick, neuron});
      }
    }
    EXPECT_TRUE(fired[0] == literal) << frame;
    spikes += literal.size();

    // The next layer is told of those spikes, and of nothing else.
    const Activity& told = response.activities[1];
    const float total = std::accumulate(&told.amounts[0], &told.amounts[told.count - 1], 0.0F);
    EXPECT_EQ(total * kGain, static_cast<float>(literal.size()));
  }
  EXPECT_GT(spikes, 500);
}

const std::vector<Choice> kTwoWays = {{.options = 2, .exclusive = true}};

/// Appends a frame in which only the given synapse fires, at the full rate.
void Store(FrameStore& store, int synapse, EpisodeEnd end = EpisodeEnd::kNone) {
  const Sensation sensation(synapse, 20, 20);
  const auto option = static_cast<Option>(synapse % 2);
  store.Open({{&sensation, 1}, {&option, 1}});
  store.Close({static_cast<float>(synapse), end});
}

TEST(RehearsalMemory, ARecalledTraceIsTheOneThatWasLivedAndStopsAtTheEpisodesStart) {
  const InputCode code = {.layout = {.cells = 2, .synapses = 8},
                          .choices = kTwoWays,
                          .per_rate = 1.0F / Sensation::kFullRate,
                          .trace_decay = 0.5F,
                          .trace_weight = 2};
  FrameStore store(1);
  Store(store, 7, EpisodeEnd::kTruncated);
  std::map<int, float> lived;
  Activity traces;
  for (const int synapse : {2, 3, 2}) {
    Store(store, synapse);
    code.WriteTraces(store.moment(store.size() - 1), traces);
    for (auto& [input, amount] : lived) amount *= code.trace_decay;
    for (int i = 0; i < traces.count; ++i) lived[traces.inputs[i]] += traces.amounts[i];
  }
  const std::map<int, float> expected = {{InputLayout::CellTrace(0), 2.5},
                                         {InputLayout::CellTrace(1), 1},
                                         {code.layout.SensorTrace(2), 2.5},
                                         {code.layout.SensorTrace(3), 1}};
  EXPECT_EQ(lived, expected);

  Recollection recollection;
  for (int time = 0; time < 2; ++time) {
    recollection.WriteTraces(code, store, store.size(), traces);
    std::map<int, float> recalled;
    for (int i = 0; i < traces.count; ++i) recalled[traces.inputs[i]] += traces.amounts[i];
    EXPECT_EQ(recalled, expected);
  }
}

TEST(RehearsalNetwork, AnErrorReachesAnEarlierFramesTraceOnlyThroughTheSlowCurrents) {
  const InputLayout layout = {.cells = 2, .synapses = 2};
  const auto moves_trace = [&](float kept, double maturity) {
    Random random(6);
    ValueNetwork network(1, 32, random);
    network.Grow(layout, random);
    std::vector<Replay> replays(2, {.kept = kept, .response = Response(1)});
    replays[0].traces.Reset(1);
    replays[0].traces.Add(layout.SensorTrace(1), 1);
    std::vector<Activity> errors(2);
    errors[1].Reset(1);
    errors[1].Add(0, 1);
    // The outputs' weights start at 0, so only the second step reaches the hidden layer.
    for (int step = 0; step < 2; ++step) {
      Row currents(32);
      Row by_currents(32);
      for (Replay& replay : replays) {
        replay.response.activities[0].Reset(1);
        replay.response.activities[0].Add(layout.Sensor(0), 1);
        network.Expect(replay, currents);
      }
      for (const int frame : {1, 0}) network.Backward(replays[frame], errors[frame], by_currents);
      network.Step({}, Row(network.output_width(), 1), maturity);
    }
    return std::ranges::count(network.SettledRow(0, layout.SensorTrace(1)), 0.0F) < 32;
  };
  EXPECT_TRUE(moves_trace(0.5F, 1));
  EXPECT_FALSE(moves_trace(0, 1));
  EXPECT_FALSE(moves_trace(0.5F, 0));
}

TEST(RehearsalExperience, OnlySensorsThatCameTogetherBeforeARareRewardLure) {
  const auto lure_after = [](int rewards, std::initializer_list<int> synapses) {
    Experience experience;
    experience.Fit(4, kTwoWays, true);
    FrameStore store(1);
    const auto play = [&](int first, int second, float reward) {
      const std::array sensed = {Sensation(first, 20, 20), Sensation(second, 20, 20)};
      const Option option = 0;
      experience.NoteSensations(sensed);
      store.Open({sensed, {&option, 1}});
      store.Close({reward, EpisodeEnd::kTerminated});
      experience.NoteOutcome(store);
    };
    for (int i = 0; i < rewards; ++i) {
      play(2, 3, -1);
      play(0, 1, 5);
    }
    std::vector<Sensation> sensed;
    for (const int synapse : synapses) sensed.emplace_back(synapse, 20, 20);
    return experience.Lure(sensed);
  };
  // Each has the credit 0.2 · 5 for 302 visits, and two of the four pairs count.
  EXPECT_FLOAT_EQ(lure_after(1, {0, 1}), 1 / 302.0F / 2 / 1.01F);
  EXPECT_EQ(lure_after(1, {0}), 0);
  EXPECT_EQ(lure_after(1, {0, 2}), 0);
  EXPECT_EQ(lure_after(1, {}), 0);
  EXPECT_LT(lure_after(100, {0, 1}), lure_after(10, {0, 1}) / 5);
  EXPECT_EQ(lure_after(200, {0, 1}), 0);
}

TEST(RehearsalMemory, TheStoreKeepsTheNewestFramesWithinBothLimits) {
  FrameStore store(1);
  for (int frame = 0; frame < 3000; ++frame) {
    Store(store, frame);
    const std::size_t bytes = frame < 2000 ? 1'000'000 : 2000;
    store.Trim(500, bytes, 10);
    ASSERT_LE(store.size(), 500);
    ASSERT_LE(store.bytes(), bytes);
    ASSERT_GE(store.size(), std::min(frame + 1, frame < 2000 ? 465 : 70));
    for (const int kept : {0, store.size() - 1}) {
      const int original = frame + 1 - store.size() + kept;
      ASSERT_EQ(store.moment(kept).sensations[0].synapse(), original);
      ASSERT_EQ(store.moment(kept).options[0], original % 2);
      ASSERT_EQ(store.outcome(kept).reward, original);
    }
  }
}

TEST(RehearsalMemory, EveryRunCanBeDrawnAndASurprisingOneMoreOftenWithLessWeight) {
  FrameStore store(1);
  for (int frame = 0; frame < 100; ++frame) {
    Store(store, frame);
    store.SetPriority(frame, frame == 50 ? 100 : 1);
  }
  Random random(5);
  std::vector<int> drawn(98);
  for (int i = 0; i < 20'000; ++i) {
    const FrameStore::Run run = store.Draw(2, 16, random);
    ++drawn.at(run.first);
    if (run.first == 50) {
      ASSERT_LT(run.weight, 1);
    }
  }
  EXPECT_GT(*std::ranges::min_element(drawn), 0);
  EXPECT_GT(drawn[50], 5 * drawn[55]);
  EXPECT_GT(drawn[90], drawn[10]);
}

}  // namespace
}  // namespace spikeloop::rehearsal
