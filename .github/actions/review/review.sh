source "$(dirname "${BASH_SOURCE[0]}")/../plan.sh"
use_github
use_real_cli
read_folders
make_work_folder

errors=0
refusals=0
reviews=()
for folder in "${folders[@]}"; do
  file=$work/review-${#reviews[@]}.md
  reviews+=("$folder" "$file")
  status=0
  # A refresh would be wrong: GitHub hides bypass actors and merge settings from a token that can only read, and
  # refuses it an organization's rulesets. The review reads who has what from the live organization itself.
  plan_and_review "$folder" "$file" "$TOKEN" -lock=false -refresh=false || status=$?
  if ((status == 1)); then
    errors=$((errors + 1))
  elif ((status == 2)); then
    refusals=$((refusals + 1))
    echo "::error::The review of $(code "$folder") has a finding of $FAIL_ON risk or more. See the job's summary."
  fi
done

# A job's output reaches the next job on every host. Enterprise Server lacks the current artifact actions.
((errors == ${#folders[@]})) || terraform-provider-ghroles action outputs "${reviews[@]}" >>"$GITHUB_OUTPUT"

((errors == 0)) || exit 1
((refusals == 0)) || exit 2
