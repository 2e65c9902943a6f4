#!/usr/bin/env bash
# Builds, then runs the main job. Arguments go to `spikeloop run`.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh
exec build/spikeloop run configs/adaptation.yaml "$@"
