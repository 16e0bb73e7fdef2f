source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"
use_github

options=(--format markdown --fail-on "${FAIL_ON:-low}")
while IFS= read -r option; do
  [[ -z $option ]] || options+=("$option")
done <<<"$OPTIONS"

"$CLI" init -input=false
drift=0 plan=0
"$CLI" show -json | terraform-provider-ghroles drift - "${options[@]}" >>"$GITHUB_STEP_SUMMARY" || drift=$?

# A refresh can copy a stranger into the state. Only a plan compares with the configuration.
"$CLI" plan -input=false -lock=false -detailed-exitcode || plan=$?
case $plan in
0) verdict="The plan has no changes." ;;
2) verdict="**The plan has changes**, so something differs from the configuration. The job's log shows them." ;;
*) verdict="**The plan failed**, so the configuration was not compared. See the job's log." ;;
esac
printf '\n### Against the configuration\n\n%s\n' "$verdict" >>"$GITHUB_STEP_SUMMARY"
exit $((drift == 1 || plan == 1 ? 1 : drift | plan))
