#!/usr/bin/env bash
# Builds, and leaves in dist/ a Debian package, a Python wheel and an npm tarball.
# Usage: scripts/package.sh [DIRECTORY]    for another place than dist/
set -euo pipefail
dist=$(realpath -m "${1:-$(dirname "$0")/../dist}")
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${PACKAGING_PACKAGES[@]}"
scripts/setup.sh
mkdir -p "$dist"
rm -f "$dist"/spikeloop[-_]*.{deb,whl,tgz}

if command -v dpkg-shlibdeps >/dev/null; then
  (cd build && cpack -B packages >packages.log) || { cat build/packages.log >&2 && exit 1; }
  mv build/packages/*.deb "$dist"
else
  echo "This is not Debian, so there is no Debian package. Use: cmake --install build" >&2
fi
.venv/bin/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$dist" clients/python
scripts/typescript.sh install
(cd clients/typescript && npm pack --silent --pack-destination "$dist" >/dev/null)
ls "$dist"/spikeloop[-_]*
