source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"

# Only the plans are handed the token that can write. They need it to refresh what a reader cannot see.
write_token=$WRITE_TOKEN
unset WRITE_TOKEN
export FAIL_ON=${FAIL_ON:-low}
use_github
use_real_cli
read_folders
make_work_folder

save_state() {
  "$CLI" init -input=false && "$CLI" show -json >"$1"
}

# The states are compared together, because a grant is unmanaged only if none of them has it.
states=()
for folder in "${folders[@]}"; do
  state=$work/state-${#states[@]}.json
  inside "$folder" save_state "$state" ||
    fail "The state of $(code "$folder") could not be read, so drift was not checked. The job's log says why."
  states+=("$state")
done

compared=true
failed=false
differs=false
status=0
report "${folders[0]}" "$work/drift.md" drift "${states[@]}" || status=$?
if ((status != 1)); then
  cat "$work/drift.md" >>"$GITHUB_STEP_SUMMARY"
  ((status == 0)) || differs=true
else
  compared=false
  failed=true
  complain "The organization could not be compared with the state, so there may be drift."
  quote_error
fi

# A refresh can copy a stranger into the state, so only a plan compares with the configuration. It also finds changes
# to settings and protections.
summarize "### Against the configuration"
for folder in "${folders[@]}"; do
  status=0
  inside "$folder" with_token "${write_token:-$TOKEN}" "$CLI" plan -input=false -lock=false -detailed-exitcode || status=$?
  if ((status == 2)); then
    differs=true
    verdict="**The plan has changes**, so something differs from the configuration. The job's log shows them."
  elif ((status != 0)); then
    failed=true
    verdict="**The plan failed**, so the configuration was not compared. See the job's log."
  elif $compared; then
    verdict="The plan has no changes."
  else
    verdict="What it manages is as configured, but roles and grants made by hand were **not checked**."
  fi
  if ((status != 0)) && [[ -z $write_token ]]; then
    verdict="$verdict The input \`write-token\` is empty, and a reader cannot refresh a repository or a ruleset."
  fi
  summarize "$(code "$folder"): $verdict"
done

! $failed || exit 1
! $differs || exit 2
