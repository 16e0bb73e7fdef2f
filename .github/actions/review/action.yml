name: Review access
description: Plans a configuration without a refresh, and says who gains and who loses what. Run the setup action first.

inputs:
  token:
    description: A token that can read the organization, and nothing more. A plan runs the pull request's code.
    required: true
  host:
    description: The organization's GitHub host.
    default: ${{ github.server_url }}
  organization:
    description: The organization, if the configuration does not name it.
    default: ""
  folder:
    description: The configuration's folder, or several, one on each line. Each gets a review of its own.
    default: .
  cli:
    description: terraform or tofu.
    default: terraform
  fail-on:
    description: Fail on a finding of this risk or more (low, medium or high). Empty never fails on one.
    default: high
  accept:
    description: >-
      The folder or file of accept blocks, from the repository's root, or several, one on each line.
      Unless a code owner must approve changes to it, authors can accept their own findings.
    default: ""
  options:
    description: Further options of the review command, such as --max-losses 10.
    default: ""

outputs:
  review:
    description: Each folder's review as Markdown, for the comment action too. Empty if no folder could be reviewed.
    value: ${{ steps.review.outputs.review }}
  packed:
    description: >-
      The same, compressed, for the comment action. GitHub drops a job's output that has a secret's value in it,
      which the Markdown does if the organization's name is kept as a secret.
    value: ${{ steps.review.outputs.packed }}

runs:
  using: composite
  steps:
    - id: review
      shell: bash
      env:
        FOLDER: ${{ inputs.folder }}
        TOKEN: ${{ inputs.token }}
        HOST: ${{ inputs.host }}
        ORGANIZATION: ${{ inputs.organization }}
        CLI: ${{ inputs.cli }}
        FAIL_ON: ${{ inputs.fail-on }}
        ACCEPT: ${{ inputs.accept }}
        OPTIONS: ${{ inputs.options }}
        PRIVATE: ${{ github.event.repository.private }}
        COMMIT: ${{ github.event.pull_request.head.sha }}
      run: bash "$GITHUB_ACTION_PATH/review.sh"
