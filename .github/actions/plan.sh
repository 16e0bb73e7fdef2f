# Sourced by the review and apply actions, so that a plan is judged in the same way before and after the merge.
source "$(dirname "${BASH_SOURCE[0]}")/github.sh"

workspace=$PWD

# read_review_options sets the array "review_options" from the inputs.
read_review_options() {
  local further file option
  review_options=(--format markdown)
  [[ -z $FAIL_ON ]] || review_options+=(--fail-on "$FAIL_ON")
  while IFS= read -r file; do
    [[ $file == /* ]] || file=$workspace/$file
    review_options+=(--accept "$file")
  done < <(lines_of "$ACCEPT")
  further=$(arguments_of "$OPTIONS")
  while IFS= read -r option; do
    [[ -z $option ]] || review_options+=("$option")
  done <<<"$further"
}

# plan_and_review FOLDER [PLAN OPTIONS] saves a plan as $work/plan, and its review as $work/review.md and in the
# summary. It returns 0 if the review passes, 2 if a finding fails it, and 1 if there is no review.
plan_and_review() {
  local folder=$1 status=0 caveat=
  shift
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
  if ! inside "$folder" save_plan "$@"; then
    complain "The plan of $(code "$folder") failed, so it was not reviewed. The job's log says why."
    return 1
  fi
  inside "$folder" terraform-provider-ghroles review "$work/plan.json" "${review_options[@]}" \
    >"$work/review.md" 2>"$work/errors" || status=$?
  cat "$work/errors" >&2
  # A crash exits 2 as well, but prints no review.
  if [[ $status != [02] ]] || ! grep -q -F '<!-- ghroles-review -->' "$work/review.md"; then
    complain "The review of $(code "$folder") did not finish, so nothing is known about its plan."
    quote_error "$work/errors"
    return 1
  fi
  summarize "$(cat "$work/review.md")"
  # The plan of an empty state can look harmless, and the comment shows only this file.
  printf '%s%s\n' "$caveat" "$(cat "$work/review.md")" >"$work/review.new"
  mv "$work/review.new" "$work/review.md"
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
  [[ -z $file ]] || [[ $file == /* && $file != "$workspace"/* ]]
}

lacks_state() {
  ! keeps_state && [[ ! -s $(local_state) ]]
}
