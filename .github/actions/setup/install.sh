source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"

name=terraform-provider-ghroles
address=terraform.local/ghroles/ghroles
version=${VERSION#v}
[[ $version =~ ^[0-9]+\.[0-9]+\.[0-9]+[0-9A-Za-z.-]*$ ]] || fail "This action is not used at a release's tag, such as v0.1.0. Set its version input."

case $RUNNER_OS in
Linux) system=linux ;;
macOS) system=darwin ;;
*) fail "These actions run on Linux and macOS." ;;
esac
case $RUNNER_ARCH in
X64) zip=${name}_${version}_${system}_amd64.zip ;;
ARM64) zip=${name}_${version}_${system}_arm64.zip ;;
*) fail "There is no release for $RUNNER_ARCH." ;;
esac

releases=$(api_of "$HOST")/repos/$REPOSITORY/releases
work=$(mktemp -d "$RUNNER_TEMP/ghroles.XXXXXX")
request "$releases/tags/v$version" --retry 3 --output "$work/release.json" ||
  fail "Cannot read release v$version of $REPOSITORY. If that repository is private, set the token input to one that can read its contents."

# The API serves a private repository's files too, which their download links do not.
for file in "$zip" "${name}_${version}_SHA256SUMS"; do
  id=$(jq --exit-status --arg file "$file" '.assets[] | select(.name == $file) | .id' "$work/release.json") || fail "Release v$version has no $file."
  request "$releases/assets/$id" --retry 3 --header "Accept: application/octet-stream" --output "$work/$file"
done
sum=$(command -v sha256sum || echo shasum -a 256)
(cd "$work" && grep -F "  $zip" ./*_SHA256SUMS | $sum -c -) || fail "$zip does not match the release's checksums."

# The CLI looks in terraform.d/plugins of the configuration's folder by itself.
mkdir -p "terraform.d/plugins/$address" "$work/bin"
cp "$work/$zip" "terraform.d/plugins/$address/"
unzip -p "$work/$zip" "${name}_v$version" >"$work/bin/$name"
chmod +x "$work/bin/$name"
echo "$work/bin" >>"$GITHUB_PATH"

# The committed checksum is that of somebody's own build. The release was checked above, so
# this one entry goes, in the runner's copy only. Every other provider stays locked.
if [[ -f .terraform.lock.hcl ]]; then
  sed "\\|^provider \"$address\"|,/^}/d" .terraform.lock.hcl >"$work/lock"
  cp "$work/lock" .terraform.lock.hcl
fi
