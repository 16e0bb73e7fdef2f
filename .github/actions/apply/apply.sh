source "$(dirname "${BASH_SOURCE[0]}")/../plan.sh"

# Only the plan and the apply are handed the token that can write. The plan needs it to refresh what a reader cannot see.
write_token=$WRITE_TOKEN
repository_token=$REPOSITORY_TOKEN
unset WRITE_TOKEN REPOSITORY_TOKEN
[[ -n $write_token ]] || fail "The write-token input is empty, so nothing was applied." \
  "The example workflow needs the secret GHROLES_READER_KEY, and GHROLES_WRITER_KEY in the environment ghroles-apply."
# An input that is empty by mistake must not switch the review off.
export FAIL_ON=${FAIL_ON:-high}
use_github
use_real_cli
read_folders
make_work_folder

# ask_repository PATH FILTER prints one value of the workflow's own repository.
ask_repository() {
  TOKEN=$repository_token request "$GITHUB_API_URL/repos/$GITHUB_REPOSITORY$1" --retry 3 |
    jq --exit-status --raw-output "$2"
}

# require_head FOLDER stops unless the folder is checked out at the head of the default branch. An older commit that
# is run again would bring back access that was revoked since, along with the blocks that accepted it.
require_head() {
  local stopped branch path head commit
  stopped="$(code "$1") was not applied"
  local unread="could not be read. The job needs the permission contents: read."
  branch=$(ask_repository "" .default_branch) || fail "$stopped, because the repository $unread"
  [[ $GITHUB_REF == "refs/heads/$branch" ]] ||
    fail "$stopped: this run is for $(code "$GITHUB_REF"), and only $(code "$branch") is applied."
  path=$(jq --null-input --raw-output --arg branch "$branch" '$branch | split("/") | map(@uri) | join("/")')
  head=$(ask_repository "/git/ref/heads/$path" .object.sha) || fail "$stopped, because the default branch $unread"
  commit=$(inside "$1" git rev-parse HEAD) || fail "$stopped, because it is no folder of a git checkout."
  [[ $commit == "$head" ]] || fail "$stopped: this run has commit $commit, and $(code "$branch") is now at $head." \
    "If no run for that commit is under way, start one with Run workflow."
}

# GitHub passes over a code owner that is gone or cannot write. A repository without CODEOWNERS answers 404.
unowned=$(ask_repository /codeowners/errors 'any(.errors[]; .source // "" | contains(".ghroles-accepted"))' 2>/dev/null) || true
[[ $unowned != true ]] || fail "Nothing was applied: GitHub cannot use the line of CODEOWNERS for .ghroles-accepted," \
  "so authors could accept their own findings. Give its team write access to this repository, in your configuration too" \
  "if that lists the collaborators. Then check what was merged meanwhile, and run this workflow again."

# A folder is planned once those before it are applied, so its review counts the people whom they added to teams.
for folder in "${folders[@]}"; do
  require_head "$folder"
  status=0
  plan_and_review "$folder" "$work/checked.md" "$write_token" -lock-timeout=5m || status=$?
  ((status != 1)) || fail "$(code "$folder") was not applied, nor any folder after it. Fix the error and run again."
  inside "$folder" keeps_state ||
    fail "$(code "$folder") was not applied: it has no backend that outlasts this runner, so its state would be lost." \
      "$add_a_backend"
  if ((status == 2)); then
    cat "$work/checked.md"
    complain "$(code "$folder") was not applied, nor any folder after it: a finding is not accepted." \
      "Since the approval, somebody may have joined a team, or a block may have run out." \
      "Or the plan restores something that was taken away by hand, which a pull request's plan does not show." \
      "To go on, open a pull request that adds the review's block, or that takes that access out of the configuration." \
      "Or undo what changed on GitHub, and run this workflow again."
    exit 2
  fi
  # A plan can take minutes, in which the change may have been reverted.
  require_head "$folder"
  inside "$folder" with_token "$write_token" "$CLI" apply -input=false "$work/plan" ||
    fail "The apply of $(code "$folder") failed, and may have made some of its changes. The job's log says which." \
      "Fix the cause and run this workflow again."
  summarize "**Applied** $(code "$folder")."
done
