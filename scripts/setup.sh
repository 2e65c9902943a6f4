#!/usr/bin/env bash
# Installs the missing packages, and builds build/spikeloop. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${BUILD_PACKAGES[@]}"
cmake -S . -B build -G Ninja --log-level=WARNING "$@"
cmake --build build --target spikeloop --parallel "$(nproc)"
