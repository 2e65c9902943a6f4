#!/usr/bin/env bash
# Works on clients/go, and installs what that needs.
#
#   scripts/go.sh test [FLAG]...   runs its tests against $SPIKELOOP_BINARY, by default build/spikeloop
#   scripts/go.sh lint             gofmt, go vet, and whether the generated code is that of proto/
#   scripts/go.sh generate         refreshes the generated code
set -euo pipefail
SPIKELOOP_BINARY=$(realpath -m "${SPIKELOOP_BINARY:-$(dirname "$0")/../build/spikeloop}")
export SPIKELOOP_BINARY
cd "$(dirname "$0")/.."
source scripts/packages.sh

export CGO_ENABLED=${CGO_ENABLED:-0}  # Otherwise Go 1.19 wants a C compiler.
GENERATED=clients/go/spikeloopv1

need_go() {
  command -v go >/dev/null || install_packages golang-go ca-certificates
  local version
  version=$(go env GOVERSION 2>/dev/null || true)
  if [[ ! $version =~ go1\.([0-9]+) ]] || ((BASH_REMATCH[1] < 19)); then
    echo "The Go client needs Go 1.19 or newer on the PATH; found ${version:-none}." >&2
    exit 1
  fi
}

# Leaves the code for today's proto/ in $scratch/spikeloopv1.
generate() {
  command -v protoc >/dev/null || install_packages protobuf-compiler
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  (cd clients/go/tools && go build -o "$scratch/" \
    google.golang.org/protobuf/cmd/protoc-gen-go google.golang.org/grpc/cmd/protoc-gen-go-grpc)
  local files=(spikeloop/v1/{spikeloop,storage}.proto) options=module=spikeloop file
  for file in "${files[@]}"; do options+=,M$file=spikeloop/spikeloopv1; done
  PATH=$scratch:$PATH protoc --proto_path=proto "${files[@]}" \
    --go_out="$options:$scratch" --go-grpc_out="$options:$scratch"
  # Otherwise the files would depend on the version of the system's protoc.
  sed -i -E '/^\/\/[-[:space:]]+protoc +(v[0-9]|\(unknown\))/d' "$scratch"/spikeloopv1/*.go
}

case ${1:-} in
  test)
    need_go
    command -v openssl >/dev/null || install_packages openssl
    cd clients/go
    # Go's cache of results would not notice a new server. The tests mostly wait, so many run at once.
    go test -count=1 -parallel=8 "${@:2}" ./...
    ;;
  lint)
    need_go
    generate
    if ! diff --brief --recursive "$scratch/spikeloopv1" "$GENERATED" >&2; then
      echo "$GENERATED is not what proto/ gives. Run: scripts/go.sh generate" >&2
      exit 1
    fi
    cd clients/go
    unformatted=$("$(go env GOROOT)/bin/gofmt" -l .)
    if [[ -n $unformatted ]]; then
      echo "In clients/go, run: gofmt -w ${unformatted//$'\n'/ }" >&2
      exit 1
    fi
    go vet ./...
    ;;
  generate)
    need_go
    generate
    rm -rf "$GENERATED"
    cp -r "$scratch/spikeloopv1" "$GENERATED"
    ;;
  *)
    echo "Usage: scripts/go.sh test|lint|generate" >&2
    exit 2
    ;;
esac
