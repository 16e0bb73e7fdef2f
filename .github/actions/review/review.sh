source "$(dirname "${BASH_SOURCE[0]}")/../plan.sh"
use_github
use_real_cli
read_folders
read_review_options
make_work_folder

# The comment action gets the reviews in a variable, and Linux starts no program that has one over 128 KiB.
max_output=120000

set_output() {
  local end
  end=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
  printf '%s<<%s\n%s\n%s\n' "$1" "$end" "$2" "$end" >>"$GITHUB_OUTPUT"
}

pack() {
  gzip -9 -n <"$1" | base64 | tr -d '\n'
}

# Each review is followed by a line that names its folder, so that it is never posted as another folder's.
errors=0
refusals=0
: >"$work/reviews"
: >"$work/verdicts"
for folder in "${folders[@]}"; do
  status=0
  plan_and_review "$folder" -lock=false || status=$?
  if ((status == 1)); then
    errors=$((errors + 1))
    # Left out, it would let the other folder's review pass for that of the whole pull request.
    echo "**The access review failed**, so nothing is known about this folder. The run's summary says why." \
      "<!-- ghroles-review -->" >"$work/review.md"
  fi
  if ((status == 2)); then
    refusals=$((refusals + 1))
    echo "::error::The review of $(code "$folder") has a finding of $FAIL_ON risk or more. See the job's summary."
  fi
  label="<!-- ghroles-folder $(printf %s "$folder" | base64 | tr -d '\n') -->"
  printf '%s\n\n%s\n' "$(cat "$work/review.md")" "$label" >>"$work/reviews"
  printf '%s\n\n%s\n\n%s\n' "$(head -n 1 "$work/review.md")" \
    "The reviews are too long to post together. The run's summary has them." "$label" >>"$work/verdicts"
done

# A job's output reaches the next job on every host. Enterprise Server lacks the current artifact actions.
if ((errors < ${#folders[@]})); then
  plain=$(cat "$work/reviews")
  (($(wc -c <"$work/reviews") <= max_output)) || plain=$(cat "$work/verdicts")
  set_output review "$plain"

  packed=$(pack "$work/reviews")
  ((${#packed} <= max_output)) || packed=$(pack "$work/verdicts")
  set_output packed "ghroles-packed:$packed"
fi

((errors == 0)) || exit 1
((refusals == 0)) || exit 2
