#!/usr/bin/env bash
# Checks what the engine's wheel in ./dist holds, needs and exports.
# Usage: wheel_contents.sh CHECKOUT    in which it was built
set -euo pipefail
# shellcheck source=tests/packages/common.sh
source "$(dirname "$0")/common.sh"
"$1/.venv/bin/python" -m zipfile --extract dist/spikeloop_engine-*.whl unzipped
cd unzipped
extension=$(echo spikeloop_engine/_native.*.so)

echo "The extension's libraries and symbols"
needed=$(ldd "$extension")
[[ $needed == *libbox2d* && ! $needed =~ grpc|protobuf|absl ]] || fail "The extension needs: $needed"
exported=$(nm --dynamic --defined-only --demangle --format=just-symbols "$extension" | grep -v '^b2Timer::')
[[ $exported == PyInit__native ]] || fail "The extension exports: $exported"

echo "The wheel's metadata"
if grep --recursive --files-with-matches --fixed-strings -e "$1/" -e "$HOME/" -e "${TMPDIR:-/tmp}/" ./*.dist-info; then
  fail "These files name a path of this machine."
fi
if grep -i '^Requires-Dist: spikeloop' ./*.dist-info/METADATA; then fail "No registry has that."; fi

if ! command -v dpkg-shlibdeps >/dev/null; then
  echo "This is not Debian, so the wheel holds no libraries to check."
  exit 0
fi

echo "The wheel's own libraries, and their notices"
grep --quiet '^Tag: .*-manylinux_' ./*.dist-info/WHEEL || fail "The wheel has no manylinux tag."
# A bare root cannot show this for the libraries that it has itself, such as OpenSSL.
manylinux='^\s(lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+|atomic)\.so|linux-vdso|/.*/ld-)'
for file in "$extension" spikeloop_engine/bin/spikeloop; do
  outside=$(ldd "$file" | grep -v '=> .*/spikeloop_engine\.libs/')
  if grep -vE "$manylinux" <<<"$outside"; then fail "$file needs these from the system."; fi
done
notices=spikeloop_engine/third_party_notices
mapfile -t originals < <(find spikeloop_engine.libs -type f -printf '*/%f\n' | sed -E 's/-[0-9a-f]{8}\././')
packages=$(dpkg-query --search "${originals[@]}" | cut -d : -f 1 | sort --unique)
for package in $packages; do
  cmp "/usr/share/doc/$package/copyright" "$notices/$package.txt"
done
grep --quiet 'Apache License' $notices/common-licenses/Apache-2.0
grep --quiet Copyright $notices/nanobind.txt
