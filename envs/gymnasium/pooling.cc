#include "spikeloop/envs/gymnasium/pooling.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>

namespace spikeloop::gymnasium {
namespace {

constexpr int kShortestSide = 8;

/// The height and the width are the two neighbouring axes whose shorter one is longest.
std::optional<int> HeightAxis(const std::vector<int>& shape) {
  std::optional<int> best;
  std::pair likeness(kShortestSide - 1, 0);
  for (int axis = 0; axis + 1 < std::ssize(shape); ++axis) {
    const auto [shorter, longer] = std::minmax(shape[axis], shape[axis + 1]);
    if (std::pair(shorter, -longer) <= likeness) continue;
    likeness = {shorter, -longer};
    best = axis;
  }
  return best;
}

int Blocks(int length, int block) { return (length + block - 1) / block; }

}  // namespace

bool IsImage(const std::vector<int>& shape) { return HeightAxis(shape).has_value(); }

std::vector<int> PoolValues(const std::vector<int>& shape, int most) {
  const int size = std::reduce(shape.begin(), shape.end(), 1, std::multiplies());
  std::vector<int> channels(size);
  const std::optional<int> axis = HeightAxis(shape);
  const int height = axis ? shape[*axis] : 1;
  const int width = axis ? shape[*axis + 1] : 1;
  const int planes = size / (height * width);
  if (!axis || planes > most) {
    for (int i = 0; i < size; ++i) channels[i] = i / Blocks(size, most);
    return channels;
  }

  int block = 1;
  while (planes * Blocks(height, block) * Blocks(width, block) > most) ++block;
  const int colours = std::reduce(shape.begin() + *axis + 2, shape.end(), 1, std::multiplies());
  for (int i = 0; i < size; ++i) {
    const int pixel = i / colours;
    const int frame = pixel / (width * height);
    const int row = frame * Blocks(height, block) + pixel / width % height / block;
    channels[i] = (row * Blocks(width, block) + pixel % width / block) * colours + i % colours;
  }
  return channels;
}

}  // namespace spikeloop::gymnasium
