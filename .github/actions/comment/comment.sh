source "$(dirname "${BASH_SOURCE[0]}")/../github.sh"
[[ -n $NUMBER ]] || fail "This action runs on a pull_request event."
read_folders
make_work_folder

issues=$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/issues
run=${GITHUB_RUN_ID:-0}

if [[ $REVIEW == ghroles-packed:* ]]; then
  base64 --decode <<<"${REVIEW#*:}" | gzip --decompress >"$work/reviews" || : >"$work/reviews"
else
  printf %s "$REVIEW" >"$work/reviews"
fi

# marker_of FOLDER prints the text by which a folder's comment is found again, also if it is respelt as ./FOLDER/.
marker_of() {
  local folder=$1
  while [[ $folder == ./?* ]]; do folder=${folder#./}; done
  while [[ $folder == ?*/ ]]; do folder=${folder%/}; done
  if [[ $folder == . ]]; then
    echo "<!-- ghroles-review -->"
  else
    echo "<!-- ghroles-review $(printf %s "$folder" | cksum | cut -d' ' -f1) -->"
  fi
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
  jq --raw-input --slurp --from-file "$(dirname "${BASH_SOURCE[0]}")/comment.jq" \
    --arg folder "${FOLDER:+$folder}" --argjson folders "${#folders[@]}" \
    --arg marker "$marker" --arg commit "${COMMIT:-}" --arg run "$run" \
    --arg link "${GITHUB_SERVER_URL:-}/$GITHUB_REPOSITORY/actions/runs/$run" "$work/reviews" >"$work/comment.json"
  if ! write_with_retries "$marker"; then
    complain "The comment on $(code "$folder") could not be written, so the pull request may show an older review." \
      "Check that this job has the permission pull-requests: write, and run it again."
    status=1
  fi
done
exit "$status"
