# Sourced by the review and apply actions, so that a plan is judged in the same way before and after the merge.
source "$(dirname "${BASH_SOURCE[0]}")/github.sh"

# plan_and_review FOLDER FILE TOKEN [PLAN OPTIONS] plans with TOKEN, saves the plan as $work/plan, and writes its review
# to FILE and to the summary. It returns 0 if the review passes, 2 if a finding fails it, and 1 if there is no review.
plan_and_review() {
  local folder=$1 file=$2 token=$3 status=0 caveat=
  shift 3
  : >"$file"
  summarize "## Access review of $(code "$folder")"
  if ! inside "$folder" "$CLI" init -input=false; then
    complain "$(code "$folder") could not be initialized, so it was not reviewed. The job's log says why."
    return 1
  fi
  # Without its state, a plan may also fail, on the name of a role that exists.
  if inside "$folder" lacks_state; then
    echo "::warning::The state of $(code "$folder") is missing. See the job's summary."
    summarize "**The state is missing:** $(code "$folder") has no backend that outlasts this runner." "$add_a_backend"
    caveat="**The state is missing, so the review cannot tell what this commit changes.** "
  fi
  if ! inside "$folder" with_token "$token" save_plan "$@"; then
    complain "The plan of $(code "$folder") failed, so it was not reviewed. The job's log says why."
    return 1
  fi
  report "$folder" "$work/review.md" review "$work/plan.json" || status=$?
  if ((status == 1)); then
    complain "The review of $(code "$folder") did not finish, so nothing is known about its plan."
    quote_error
    return 1
  fi
  summarize "$(cat "$work/review.md")"
  # The plan of an empty state can look harmless, and the comment shows only this file.
  printf '%s%s\n' "$caveat" "$(cat "$work/review.md")" >"$file"
  return "$status"
}

save_plan() {
  "$CLI" plan -input=false -out="$work/plan" "$@" && "$CLI" show -json "$work/plan" >"$work/plan.json"
}

add_a_backend="Add one, and move the state there with terraform init -migrate-state."

# local_state prints the file that holds the state, or nothing if a remote backend does.
# init records a backend in its own folder, and nothing if there is none.
local_state() {
  local recorded=${TF_DATA_DIR:-.terraform}/terraform.tfstate
  if [[ -f $recorded ]]; then
    jq --raw-output '.backend | select((.type // "local") == "local") | .config.path // "terraform.tfstate"' "$recorded"
  else
    echo terraform.tfstate
  fi
}

# keeps_state reports whether the state outlasts the job. A self-hosted runner may keep a file outside the checkout.
keeps_state() {
  local file
  file=$(local_state) || return
  [[ -z $file ]] || [[ $file == /* && $file != "$WORKSPACE"/* ]]
}

lacks_state() {
  ! keeps_state && [[ ! -s $(local_state) ]]
}
