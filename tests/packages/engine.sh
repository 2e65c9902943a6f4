#!/usr/bin/env bash
# Tries the engine: first its wheel in ./dist, and then a build from source.
# Usage: engine.sh CHECKOUT
set -euo pipefail
here=$(dirname "$0")
# shellcheck source=tests/packages/common.sh
source "$here/common.sh"

# The runs that engine_test.py must repeat.
for run in adaptation=4e5 gymnasium=2e4 resilience=1e5 soccer=2e5; do
  quietly "$1/build/spikeloop" run "${run%=*}" --ticks "${run#*=}" --out "expected/${run%=*}"
done
"$here/wheel_contents.sh" "$1"
"$here/wheels.sh" "$1/.venv/bin/python"
"$here/from_source.sh" "$1"
