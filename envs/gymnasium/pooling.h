// Shrinks an image or another large Box, by giving neighbouring values one channel.
#pragma once

#include <vector>

namespace spikeloop::gymnasium {

/// Whether two neighbouring axes are long enough to be a height and a width.
bool IsImage(const std::vector<int>& shape);

/// Returns the channel of each value, so that there are at most `most` channels, numbered from 0.
/// An image is cut into square blocks, and its colours and stacked frames stay apart. Any other
/// array, or an image of too many colours, is cut into runs of consecutive values.
std::vector<int> PoolValues(const std::vector<int>& shape, int most);

}  // namespace spikeloop::gymnasium
