#!/usr/bin/env bash
# Builds, then runs every test. Arguments go to CTest, such as `-R Fault`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
scripts/setup.sh -DSPIKELOOP_TESTS=ON
cmake --build build --target spikeloop_tests --parallel "$(nproc)"
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"
