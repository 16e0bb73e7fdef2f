# Sourced by the actions' scripts, which need bash, curl, jq and unzip.
set -euo pipefail

fail() {
  echo "::error::$*" >&2
  exit 1
}

# api_of HOST prints the root of the REST API, without a trailing slash.
api_of() {
  local url=${1%/}
  [[ $url == *://* ]] || url=https://$url
  url=${url%/api/v3}
  case ${url#*://} in
  github.com | api.github.com) echo https://api.github.com ;;
  api.*.ghe.com) echo "$url" ;;
  *.ghe.com) echo "https://api.${url#*://}" ;;
  *) echo "$url/api/v3" ;;
  esac
}

# request URL [CURL OPTIONS] sends $TOKEN, which so stays off the command line. curl drops it on a redirect to another host.
request() {
  curl --fail --silent --show-error --location --header @<(echo "Authorization: Bearer $TOKEN") "$@"
}

# use_github gives this provider, its commands and integrations/github the same host and token.
use_github() {
  local api
  api=$(api_of "$HOST")
  [[ -n $TOKEN ]] || fail "The token input is empty. A pull request from a fork gets no secrets."
  export GITHUB_BASE_URL=${api%/api/v3}/ GITHUB_TOKEN=$TOKEN GH_ENTERPRISE_TOKEN=$TOKEN
  [[ -z $ORGANIZATION ]] || export GITHUB_OWNER=$ORGANIZATION
}
