#!/usr/bin/env bash
# Installs the missing packages, builds build/spikeloop and the extension module, and puts the
# Python client and the engine into .venv. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
source scripts/compiler_cache.sh

install_packages "${BUILD_PACKAGES[@]}" "${ENGINE_PACKAGES[@]}" ccache
scripts/web.sh build
scripts/python.sh install
use_compiler_cache "$PWD"
cmake -S . -B build -G Ninja --log-level=WARNING -DSPIKELOOP_ENGINE=ON \
  -DPython_EXECUTABLE="$PWD/.venv/bin/python" "$@"
cmake --build build --target spikeloop spikeloop_engine --parallel "$(nproc)"
