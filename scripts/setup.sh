#!/usr/bin/env bash
# Installs the missing packages, builds build/spikeloop, and puts the Python client into .venv.
# Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${BUILD_PACKAGES[@]}"
scripts/web.sh build
cmake -S . -B build -G Ninja --log-level=WARNING "$@"
cmake --build build --target spikeloop --parallel "$(nproc)"
scripts/python.sh install
