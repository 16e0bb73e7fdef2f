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

# read_folders sets the array "folders" to the lines of $FOLDER, or to the repository's root if there are none.
# ./FOLDER/ becomes FOLDER, so that a folder keeps its comment however it is spelt.
read_folders() {
  local folder
  folders=()
  while IFS=$' \t\r' read -r folder; do
    while [[ $folder == ./?* ]]; do folder=${folder#./}; done
    while [[ $folder == ?*/ ]]; do folder=${folder%/}; done
    [[ -z $folder ]] || folders+=("$folder")
  done <<<"$FOLDER"
  ((${#folders[@]})) || folders=(.)
}

# code TEXT prints a Markdown code span, in which a name stays text.
code() {
  local text=${1:0:200}
  printf '`%s`' "${text//[\`$'\n\r']/?}"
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

# quote_error adds the end of the last report's standard error to the summary, indented so that it stays text.
quote_error() {
  summarize "$(tail -n 20 "$work/errors" | tr -d '\r' | sed 's/^/    /')"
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
  [[ -n $TOKEN ]] || fail "The token input is empty, so nothing was checked. $(why_no_token)"
  GITHUB_BASE_URL=$(terraform-provider-ghroles action base-url) ||
    fail "Nothing was checked. Check the host input, and run the setup action of the same release before this one."
  export GITHUB_BASE_URL GITHUB_TOKEN=$TOKEN GH_ENTERPRISE_TOKEN=$TOKEN WORKSPACE=$PWD
  [[ -z $ORGANIZATION ]] || export GITHUB_OWNER=$ORGANIZATION
}

# with_token TOKEN COMMAND... gives one command another token.
with_token() {
  GITHUB_TOKEN=$1 GH_ENTERPRISE_TOKEN=$1 "${@:2}"
}

# report FOLDER FILE COMMAND... runs review or drift with the action's inputs as options, and saves its report in FILE.
# It returns 0 or 2 as the command does. On an error it returns 1, and FILE is empty.
report() {
  local status=0
  inside "$1" terraform-provider-ghroles action run "${@:3}" >"$2" 2>"$work/errors" || status=$?
  cat "$work/errors" >&2
  # A crash exits 2 as well, but prints no report.
  [[ $status == [02] && -s $2 ]] && return "$status"
  : >"$2"
  return 1
}

# use_real_cli passes over the wrapper that setup-terraform and setup-opentofu install by default. The wrapper exits 0
# for a plan with changes, and copies all that it prints, a whole state included, into the step's outputs.
use_real_cli() {
  local found
  found=$(command -v -- "$CLI") || fail "$(code "$CLI") is not on PATH. Install it in a step before this one."
  [[ ! -x $found-bin ]] || CLI=$found-bin
}
