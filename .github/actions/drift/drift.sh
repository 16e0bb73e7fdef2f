source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"
use_github
use_real_cli
read_folders
make_work_folder

arguments=(--format markdown --fail-on "${FAIL_ON:-low}")
further=$(arguments_of "$OPTIONS")
while IFS= read -r option; do
  [[ -z $option ]] || arguments+=("$option")
done <<<"$further"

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
inside "${folders[0]}" terraform-provider-ghroles drift "${states[@]}" "${arguments[@]}" \
  >"$work/drift.md" 2>"$work/errors" || status=$?
cat "$work/errors" >&2
# A crash exits 2 as well, but prints no report.
if [[ $status == [02] && -s $work/drift.md ]]; then
  cat "$work/drift.md" >>"$GITHUB_STEP_SUMMARY"
  ((status == 0)) || differs=true
else
  compared=false
  failed=true
  complain "The organization could not be compared with the state, so there may be drift."
  quote_error "$work/errors"
fi

# A refresh can copy a stranger into the state. Only a plan compares with the configuration.
summarize "### Against the configuration"
for folder in "${folders[@]}"; do
  status=0
  inside "$folder" "$CLI" plan -input=false -lock=false -detailed-exitcode || status=$?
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
  summarize "$(code "$folder"): $verdict"
done

! $failed || exit 1
! $differs || exit 2
