name: Comment with the access review
description: Keeps one comment on the pull request up to date. Use it in a job of its own, without a checkout.

inputs:
  review:
    description: The review action's output. Empty says that the review failed.
    required: true
  folder:
    description: The configuration's folder. Each folder has a comment of its own.
    default: .
  token:
    description: A token that can write to pull requests.
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - shell: bash
      env:
        REVIEW: ${{ inputs.review }}
        FOLDER: ${{ inputs.folder }}
        TOKEN: ${{ inputs.token }}
        NUMBER: ${{ github.event.pull_request.number }}
      run: bash "$GITHUB_ACTION_PATH/comment.sh"
