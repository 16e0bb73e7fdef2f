# Makes the request that writes one folder's comment, from the text of all reviews.
# $folder is empty if the workflow names none. The comment then takes the only review, whatever its folder.
# $folders is how many it names. A review that names no folder itself can stand for only one.

def review_marker: "<!-- ghroles-review -->";
def max_comment: 65536;

def same_folder($other): [., $other] | map(sub("^(\\./)+(?=.)"; "") | sub("(?<=.)/+$"; "")) | .[0] == .[1];

def code: "`" + (.[:200] | gsub("[`\r\n]"; "?")) + "`";

# The review action ends each review with a line that names its folder. The command's own output has no such line.
def reviews:
  split("\n<!-- ghroles-folder ") as $parts
  | if ($parts | length) == 1 then [{folder: null, text: $parts[0]}]
    else [range(1; $parts | length) as $i | {
      folder: ($parts[$i] | split(" ")[0] | @base64d),
      text: ($parts[$i - 1] | if $i == 1 then . else split("\n")[1:] | join("\n") end)
    }]
    end
  | map(select(.text | contains(review_marker)));

def is_of_this_folder: if .folder == null then $folders == 1 else $folder == "" or (.folder | same_folder($folder)) end;

# An earlier all-clear must not stand for a commit that could not be reviewed, nor another folder's for this one.
def failure($all):
  if ($all | length) == 0 then
    "**The access review failed**, so nothing is known about this commit. The run's summary says why."
  elif $folder == "" then
    "**The access review is not shown**, because it covers several folders. "
    + "Give the comment action the same `folder` as the review action."
  else
    "**The access review failed, or did not reach this comment.** The run's summary has the result. "
    + "The jobs of a matrix share one output, so list all folders in one job's `folder` instead."
  end;

reviews as $all
| [$all[] | select(is_of_this_folder)] as $matching
| (if ($matching | length) == 1 then $matching[0] else {text: failure($all)} end) as $review
| ($review.folder // (if $folder == "" then "." else $folder end)) as $name
| "Access review of folder \($name | code) at commit \($commit) ([run](\($link))) \($marker) <!-- run \($run) -->\n\n"
  as $heading
| ($review.text | split(" " + review_marker) | join("")) as $text
| if ($heading + $text | length) <= max_comment then $text
  else ($text | split("\n")[0]) + "\n\nThe rest is too long for a comment. The run's summary has it."
  end
| {body: ($heading + .)}
