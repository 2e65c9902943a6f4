#!/usr/bin/env bash
# Usage: scripts/sanitize.sh address          every test, under AddressSanitizer and UBSan
#        scripts/sanitize.sh thread           the sessions' tests, under ThreadSanitizer
#        scripts/sanitize.sh fuzz [SECONDS]   each libFuzzer target, by default for a minute
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${SANITIZER_PACKAGES[@]}"

# Usage: build DIRECTORY SANITIZERS FUZZERS TARGET...
build() {
  # NDEBUG stays: the system's gRPC and Protocol Buffers are built with it, and their layout differs without.
  cmake -S . -B "$1" -G Ninja --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ -DSPIKELOOP_TESTS=ON \
    -DCMAKE_CXX_FLAGS_RELEASE="-O1 -gline-tables-only -DNDEBUG" -DSPIKELOOP_SANITIZE="$2" -DSPIKELOOP_FUZZERS="$3"
  cmake --build "$1" --parallel "$(nproc)" --target "${@:4}"
}

case ${1:-} in
  address)
    build build-address address,undefined ON spikeloop_tests
    ctest --test-dir build-address --output-on-failure --no-tests=error --parallel "$(nproc)"
    ;;
  thread)
    build build-thread thread OFF thread_tests
    build-thread/tests/thread_tests
    ;;
  fuzz)
    build build-address address,undefined ON fuzz_config fuzz_requests fuzz_spikes fuzz_stored fuzz_stream
    fuzz() {
      mkdir -p "build-address/corpus/$1"
      "build-address/tests/fuzz_$1" -max_total_time="$seconds" -timeout=30 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
        -artifact_prefix="build-address/$1-" "build-address/corpus/$1" "${@:2}"
    }
    seconds=${2:-60}
    fuzz config configs tests/data/fuzz/config
    fuzz requests tests/data/fuzz/requests
    fuzz spikes tests/data/fuzz/spikes
    fuzz stored tests/data/formats tests/data/fuzz/stored
    fuzz stream tests/data/fuzz/stream
    ;;
  *)
    sed -n '2,4s/^# //p' "$0" >&2
    exit 2
    ;;
esac
