#!/usr/bin/env bash
# Works on clients/typescript, and installs what that needs.
#
#   scripts/typescript.sh test      builds it, and runs its tests against $SPIKELOOP_BINARY, by default
#                                   build/spikeloop
#   scripts/typescript.sh lint      tsc, eslint and prettier
#   scripts/typescript.sh install   only installs
set -euo pipefail
SPIKELOOP_BINARY=$(realpath -m "${SPIKELOOP_BINARY:-$(dirname "$0")/../build/spikeloop}")
export SPIKELOOP_BINARY
cd "$(dirname "$0")/.."
source scripts/packages.sh
cd clients/typescript

install() {
  command -v node >/dev/null || install_packages nodejs
  command -v npm >/dev/null || install_packages npm ca-certificates
  local version
  version=$(node --version 2>/dev/null || true)
  if ! command -v npm >/dev/null || ! printf '%s\n' v18.19 "$version" | sort --check=quiet -V; then
    echo "This needs npm, and Node 18.19 or newer, on the PATH; found Node ${version:-nowhere}." >&2
    exit 1
  fi
  if ! cmp --silent package-lock.json node_modules/.installed-lock.json; then
    npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
    cp package-lock.json node_modules/.installed-lock.json
  fi
}

case ${1:-} in
  test)
    install
    command -v openssl >/dev/null || install_packages openssl
    # Node 18 has no time limit of its own for tests.
    timeout --foreground --verbose 900 npm test
    ;;
  lint)
    install
    npm run lint
    ;;
  install)
    install
    ;;
  *)
    echo "Usage: scripts/typescript.sh test|lint|install" >&2
    exit 2
    ;;
esac
