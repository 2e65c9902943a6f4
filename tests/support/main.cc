#include <gmock/gmock.h>

#include <csignal>
#include <cstdlib>

int main(int argc, char** argv) {
  // Property tests are seeded. Set RC_PARAMS to explore further.
  setenv("RC_PARAMS", "seed=1 max_success=60", /*replace=*/0);
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  unsetenv("SPIKELOOP_TOKEN");
  std::signal(SIGPIPE, SIG_IGN);
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
