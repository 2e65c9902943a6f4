#!/usr/bin/env bash
# Builds, and leaves in dist/ a Debian package, two Python wheels and an npm tarball.
# Usage: scripts/package.sh [DIRECTORY]    for another place than dist/
set -euo pipefail
dist=$(realpath -m "${1:-$(dirname "$0")/../dist}")
cd "$(dirname "$0")/.."
source scripts/packages.sh
source scripts/compiler_cache.sh

install_packages "${PACKAGING_PACKAGES[@]}"
scripts/setup.sh
install_python_packages scripts/package-requirements.txt
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$dist"
rm -f "$dist"/spikeloop[-_]*.{deb,whl,tgz}

make_wheel() { .venv/bin/python -m pip wheel --quiet --disable-pip-version-check --no-deps "$@"; }

make_wheel --wheel-dir "$dist" clients/python
reuse_compiled_sources build "$PWD"
make_wheel --wheel-dir "$scratch" .

if command -v dpkg-shlibdeps >/dev/null; then
  .venv/bin/python scripts/repair_wheel.py "$scratch"/*.whl "$dist"
  (cd build && cpack -B packages >packages.log) || { cat build/packages.log >&2 && exit 1; }
  mv build/packages/*.deb "$dist"
else
  mv "$scratch"/*.whl "$dist"
  echo "This is not Debian, so there is no Debian package. Use: cmake --install build" >&2
  echo "The engine's wheel needs this system's libraries. They are copied in only on Debian," \
    "whose packages provide their copyright notices." >&2
fi
scripts/typescript.sh install
(cd clients/typescript && npm pack --silent --pack-destination "$dist" >/dev/null)
ls "$dist"/spikeloop[-_]*
