# Sourced by the actions' scripts, which need curl, git, gzip, jq and unzip, and run on the bash 3.2 of macOS too.
set -euo pipefail

# summarize TEXT adds a paragraph to the job's summary.
summarize() {
  printf '\n%s\n' "$*" >>"$GITHUB_STEP_SUMMARY"
}

# complain TEXT reports an error in the log and in the summary, where it must not be taken for an all-clear.
complain() {
  echo "::error::$*" >&2
  summarize "**Failed.** $*"
}

fail() {
  complain "$@"
  exit 1
}

# lines_of TEXT prints the lines of an input that are not blank, without the white space around them.
lines_of() {
  sed -e 's/^[[:space:]]*//' -e 's/[[:space:]]*$//' -e '/^$/d' <<<"$1"
}

# read_folders sets the array "folders" to the lines of $FOLDER, or to the repository's root if there are none.
read_folders() {
  local listed folder
  listed=$(lines_of "$FOLDER")
  folders=()
  while IFS= read -r folder; do
    folders+=("$folder")
  done <<<"${listed:-.}"
}

# code TEXT prints a Markdown code span, in which a name stays text.
code() {
  local text=${1:0:200}
  printf '`%s`' "${text//[\`$'\n\r']/?}"
}

# arguments_of TEXT prints one argument on a line for the options in an input. It takes "--name=value" and
# "--name value". A value may have spaces, with or without quotes, and ends at the next "--name" or with its line.
arguments_of() {
  lines_of "$1" | jq --raw-input --raw-output '
    def unquoted: if test("^([\"\u0027]).*\\1$") then .[1:-1] else . end;
    def joined: (capture("^(?<name>-[-a-z]+)(=|\\s+)(?<value>.*)$") | "\(.name)=\(.value | unquoted)") // .;
    if startswith("-") then splits("\\s+(?=--[a-z])") | joined else . end'
}

# make_work_folder sets "work" to a folder for plans and states, which hold secrets and so go when the script ends.
make_work_folder() {
  work=$(mktemp -d "$RUNNER_TEMP/ghroles.XXXXXX")
  trap 'rm -rf "$work"' EXIT
}

# inside FOLDER COMMAND... runs a command in a folder.
inside() {
  (cd -- "$1" && shift && "$@")
}

# quote_error FILE adds the end of a command's standard error to the summary, indented so that it stays text.
quote_error() {
  summarize "$(tail -n 20 "$1" | tr -d '\r' | sed 's/^/    /')"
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

# request URL [CURL OPTIONS] sends $TOKEN, and keeps it off the command line.
# curl drops the token on a redirect to another host. It gives up on a minute's silence, so that a retry can follow.
request() {
  curl --fail --silent --show-error --location --connect-timeout 30 --speed-limit 1 --speed-time 60 \
    --header @<(echo "Authorization: Bearer $TOKEN") "$@"
}

# why_no_token prints what to do about a run that has no credentials.
why_no_token() {
  if [[ ${GITHUB_ACTOR:-} == 'dependabot[bot]' ]]; then
    echo "Dependabot's runs get Dependabot's secrets only." \
      "Add the reader's key and the state's read credentials under Settings, Secrets and variables, Dependabot," \
      "or push a commit of your own to this branch."
  else
    echo "Check that the reader's key is a secret of this repository (GHROLES_READER_KEY in the example workflows)." \
      "A pull request from a fork gets no secrets: read its changes, then push them to a branch of this repository."
  fi
}

# use_github gives this provider, its commands and integrations/github the same host and token.
use_github() {
  local api
  api=$(api_of "$HOST")
  [[ -n $TOKEN ]] || fail "The token input is empty, so nothing was checked. $(why_no_token)"
  export GITHUB_BASE_URL=${api%/api/v3}/ GITHUB_TOKEN=$TOKEN GH_ENTERPRISE_TOKEN=$TOKEN
  [[ -z $ORGANIZATION ]] || export GITHUB_OWNER=$ORGANIZATION
}

# use_real_cli passes over the wrapper that setup-terraform and setup-opentofu install by default. The wrapper exits 0
# for a plan with changes, and copies all that it prints, a whole state included, into the step's outputs.
use_real_cli() {
  local found
  found=$(command -v -- "$CLI") || fail "$(code "$CLI") is not on PATH. Install it in a step before this one."
  [[ ! -x $found-bin ]] || CLI=$found-bin
}
