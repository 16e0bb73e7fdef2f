source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"
[[ -n $NUMBER ]] || fail "This action runs on a pull_request event."
read_folders
make_work_folder

issues=$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/issues
run=${GITHUB_RUN_ID:-0}

# Both outputs of the review action end with each folder's finished comment, as compressed JSON.
packed=$(tail -n 1 <<<"$REVIEW" | sed -n 's|.*ghroles-packed:\([A-Za-z0-9+/=]*\).*|\1|p')
base64 --decode <<<"$packed" | gzip --decompress | jq --exit-status objects >"$work/bodies.json" ||
  echo '{}' >"$work/bodies.json"

# marker_of FOLDER prints the text by which a folder's comment is found again.
marker_of() {
  if [[ $1 == . ]]; then
    echo "<!-- ghroles-review -->"
  else
    echo "<!-- ghroles-review $(printf %s "$1" | cksum | cut -d' ' -f1) -->"
  fi
}

# failure_of FOLDER prints a comment for a folder that has none, since an earlier all-clear must not stand.
failure_of() {
  echo "**The access review failed, or did not reach this comment,** so nothing is known about folder $(code "$1")" \
    "at commit ${COMMIT:-}. [The run's summary]($GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$run) says why." \
    "If it has a review, give the comment action the same \`folder\` as the review action, and use no matrix."
}

# own_login prints the login of the token's user. An installation's token has none, and GitHub refuses the question.
# Any other failure is an error, or a second comment would be posted below an old one that stays as it is.
own_login() {
  local status
  if status=$(request "$GITHUB_API_URL/user" --output "$work/user.json" --write-out '%{http_code}' 2>/dev/null); then
    jq --raw-output .login "$work/user.json"
  else
    [[ $status == 40[134] ]]
  fi
}

# earlier_comments MARKER prints the id of each comment of ours that has the marker, and the run that wrote it.
# Anybody can copy the marker, so the author counts too. A token without a user writes as a bot.
earlier_comments() {
  local me page comments
  me=$(own_login) || return
  for ((page = 1; ; page++)); do
    comments=$(request "$issues/$NUMBER/comments?per_page=100&page=$page") || return
    jq --raw-output --arg marker "$1" --arg me "$me" '
      .[] | select(if $me == "" then .user.type == "Bot" else .user.login == $me end)
          | (.body | split("\n")[0] // "") as $first | select($first | contains($marker))
          | "\(.id) \(($first | capture("<!-- run (?<id>[0-9]+) -->$").id) // 0)"' <<<"$comments" || return
    (($(jq length <<<"$comments") == 100)) || return 0
  done
}

send() {
  request --request "$1" "$2" --header "Content-Type: application/json" \
    --data-binary "@$work/comment.json" --output /dev/null
}

# write MARKER creates or updates the comment.
write() {
  local earlier id written_by
  earlier=$(earlier_comments "$1") || return
  if [[ -z $earlier ]]; then
    send POST "$issues/$NUMBER/comments"
    return
  fi
  while read -r id written_by; do
    # A run keeps its id when it is run again. Its review of an older commit must not replace a newer one.
    if ((written_by > run)); then
      echo "::notice::A later run has written the comment, so this one leaves it alone."
    else
      send PATCH "$issues/comments/$id" || return
    fi
  done <<<"$earlier"
}

# write_with_retries MARKER looks for the comment anew each time, because a POST that fails may have created it.
write_with_retries() {
  local pause
  for pause in 1 3 9 27; do
    write "$1" && return
    sleep "$pause"
  done
  write "$1"
}

status=0
for folder in "${folders[@]}"; do
  marker=$(marker_of "$folder")
  # The first line is written here, where the pull request's code cannot forge it.
  # If the workflow names no folder, the only review is taken, whatever its folder.
  jq --arg first "$marker <!-- run $run -->" --arg folder "$folder" --arg named "$FOLDER" \
    --arg failure "$(failure_of "$folder")" '
    (if $named != "" then .[$folder] elif length == 1 then .[] else null end) as $body
    | {body: "\($first)\n\($body // $failure)"}' "$work/bodies.json" >"$work/comment.json"
  if ! write_with_retries "$marker"; then
    complain "The comment on $(code "$folder") could not be written, so the pull request may show an older review." \
      "Check that this job has the permission pull-requests: write, and run it again."
    status=1
  fi
done
exit "$status"
