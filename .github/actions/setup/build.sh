source "$(dirname "${BASH_SOURCE[0]}")/platform.sh"

# A second use of the action in one job finds the first one's build.
[[ ! -x $BIN/$name ]] || exit 0

# Without cgo, the cached binary runs on every runner of this platform, whatever its C library.
CGO_ENABLED=${CGO_ENABLED:-0} GOWORK=off \
  go build -C "$checkout" -buildvcs=false -ldflags "-s -w" -o "$BIN/$name" . ||
  fail "The provider could not be built. The runner must reach a Go module proxy; set GOPROXY if you have your own."
