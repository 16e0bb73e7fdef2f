source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"
use_github

work=$(mktemp -d "$RUNNER_TEMP/ghroles.XXXXXX")
trap 'rm -rf "$work"' EXIT
"$CLI" init -input=false
"$CLI" plan -input=false -lock=false -out="$work/plan"
"$CLI" show -json "$work/plan" >"$work/plan.json"

status=0
terraform-provider-ghroles review "$work/plan.json" --format markdown ${FAIL_ON:+--fail-on "$FAIL_ON"} >"$work/review.md" || status=$?

# A job's output reaches the next job on every host. Enterprise Server lacks the current artifact actions.
cat "$work/review.md" >>"$GITHUB_STEP_SUMMARY"
end=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
printf 'review<<%s\n%s\n%s\n' "$end" "$(cat "$work/review.md")" "$end" >>"$GITHUB_OUTPUT"
((status != 2)) || echo "::error::The review has a finding of $FAIL_ON risk or more. See the job's summary."
exit $status
