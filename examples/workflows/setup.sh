# `export --actions` writes this file. By hand, copy it and ruleset.json, and fill in the host and the team.
# Gives this repository what the workflows need. Run it once the files are on the default branch; it can be run again.
set -eu
export GH_HOST='YOUR-HOST'
approvers='YOUR-SECURITY-TEAM'

if [ $# != 4 ] || [ ! -s "$2" ] || [ ! -s "$4" ]; then
  echo "Usage: sh $0 READER_CLIENT_ID READER_KEY_FILE WRITER_CLIENT_ID WRITER_KEY_FILE" >&2
  exit 1
fi
repository=$(gh repo view --json nameWithOwner --jq .nameWithOwner)
branch=$(gh api "repos/$repository" --jq .default_branch)

# A code owner counts only with write access. A team that has more keeps it.
access=orgs/${repository%/*}/teams/$approvers/repos/$repository
can_write=$(gh api "$access" --header 'Accept: application/vnd.github.v3.repository+json' --jq .permissions.push \
  2>/dev/null || true)
[ "$can_write" = true ] || gh api --silent --method PUT "$access" --raw-field permission=push

# Only the default branch may use the environment, and that holds before the writer's key goes in.
gh api --silent --method PUT "repos/$repository/environments/ghroles-apply" \
  --field 'deployment_branch_policy[protected_branches]=false' \
  --field 'deployment_branch_policy[custom_branch_policies]=true'
gh api --silent "repos/$repository/environments/ghroles-apply/deployment-branch-policies" --raw-field "name=$branch"

gh variable set GHROLES_READER_CLIENT_ID --repo "$repository" --body "$1"
gh secret set GHROLES_READER_KEY --repo "$repository" <"$2"
gh variable set GHROLES_WRITER_CLIENT_ID --repo "$repository" --env ghroles-apply --body "$3"
gh secret set GHROLES_WRITER_KEY --repo "$repository" --env ghroles-apply <"$4"

ruleset=$(gh api --paginate "repos/$repository/rulesets" --jq '.[] | select(.name == "Reviewed access") | .id')
[ -n "$ruleset" ] || gh api --silent "repos/$repository/rulesets" --input "$(dirname "$0")/ruleset.json"

# GitHub passes over a line of CODEOWNERS that it cannot use, and authors could then accept their own findings.
errors=$(gh api "repos/$repository/codeowners/errors" --jq '.errors[].message')
if [ -n "$errors" ]; then
  printf 'Correct CODEOWNERS, and run this again:\n%s\n' "$errors" >&2
  exit 1
fi
echo "$repository is ready. Delete the two key files."
