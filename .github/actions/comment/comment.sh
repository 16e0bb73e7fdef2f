source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"
[[ -n $NUMBER ]] || fail "This action runs on a pull_request event."

issues=$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/issues
plain="<!-- ghroles-review -->"
marker=$plain
[[ $FOLDER == . ]] || marker="<!-- ghroles-review $(printf %s "$FOLDER" | cksum | cut -d' ' -f1) -->"

# An earlier all-clear must not stand for a commit that could not be reviewed.
[[ $REVIEW == *"$plain"* ]] || REVIEW="The access review failed; see the workflow's log. $plain"
export BODY=${REVIEW/"$plain"/$marker}

# Anybody can copy the marker, so the author counts too. An installation's token has no user, and writes as a bot.
me=$(request "$GITHUB_API_URL/user" 2>/dev/null | jq --raw-output .login) || me=
id=
for ((page = 1; ; page++)); do
  comments=$(request "$issues/$NUMBER/comments?per_page=100&page=$page" --retry 3)
  id=$(jq --raw-output --arg marker "$marker" --arg me "$me" --arg id "$id" '
    [.[] | select(if $me == "" then .user.type == "Bot" else .user.login == $me end)
         | select((.body | split("\n")[0] // "") | contains($marker)) | .id] | last // $id' <<<"$comments")
  (($(jq length <<<"$comments") == 100)) || break
done

target=(--request POST "$issues/$NUMBER/comments")
[[ -z $id ]] || target=(--request PATCH "$issues/comments/$id")
jq --null-input '{body: env.BODY}' | request "${target[@]}" --header "Content-Type: application/json" --data-binary @- --output /dev/null
