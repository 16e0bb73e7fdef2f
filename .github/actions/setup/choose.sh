# Decides between a release and a build of the action's own checkout, and downloads the release.
source "$(dirname "${BASH_SOURCE[0]}")/platform.sh"

output() {
  echo "$1=$2" >>"$GITHUB_OUTPUT"
}

# choose_build ends this step with what the steps that build need.
choose_build() {
  local version sources
  version=$(sed -n 's/^const version = "\(.*\)"/\1/p' "$checkout/main.go")
  sources=$(cd "$checkout" && find go.mod go.sum main.go internal examples/workflows .github/actions/setup -type f \
    -exec $sha256 {} + | LC_ALL=C sort | $sha256 | cut -d' ' -f1)
  echo "There is no release to install, so the provider is built from this action's own checkout."
  output build true
  output version "$version"
  output folder "$RUNNER_TEMP/ghroles-build-$sources"
  output key "ghroles-$version-$platform-$sources"
  output go "$(sed -n 's/^go \([0-9]*\.[0-9]*\).*/\1/p' "$checkout/go.mod")"
  exit 0
}

# A workflow that names a version or a repository gets that release or an error, and never other code.
may_build=true
[[ -z $VERSION$REPOSITORY ]] || may_build=false
version=${VERSION:-$ACTION_REF}
version=${version#v}
repository=${REPOSITORY:-$ACTION_REPOSITORY}

if [[ ! $version =~ ^[0-9]+\.[0-9]+\.[0-9]+[0-9A-Za-z.-]*$ ]]; then
  ! $may_build || choose_build
  fail "$(code "$version") is no release's tag, such as v1.2.3." \
    "Set its version input to one, or leave out version and repository to build this action's own checkout."
fi

releases=${API_URL%/}/repos/$repository/releases
work=$(mktemp -d "$RUNNER_TEMP/ghroles.XXXXXX")
if ! answer=$(request "$releases/tags/v$version" --retry 3 \
  --output "$work/release.json" --write-out '%{http_code}'); then
  # A private repository that shares its actions still hides its releases from the workflow's token.
  if $may_build && [[ $answer == 40[34] ]]; then
    choose_build
  fi
  fail "Cannot read release v$version of $repository." \
    "If that repository is private, set the token input to one that can read its contents."
fi

# The API serves a private repository's files too, which their download links do not.
zip=${name}_${version}_$platform.zip
for file in "$zip" "${name}_${version}_SHA256SUMS"; do
  if ! id=$(jq --exit-status --arg file "$file" '.assets[] | select(.name == $file) | .id' "$work/release.json"); then
    ! $may_build || choose_build
    fail "Release v$version has no $file."
  fi
  request "$releases/assets/$id" --retry 3 --header "Accept: application/octet-stream" --output "$work/$file"
done
(cd "$work" && grep -F "  $zip" ./*_SHA256SUMS | $sha256 -c -) || fail "$zip does not match the release's checksums."

mkdir "$work/bin"
unzip -p "$work/$zip" "${name}_v$version" >"$work/bin/$name"
chmod +x "$work/bin/$name"
output version "$version"
output folder "$work/bin"
output zip "$work/$zip"
