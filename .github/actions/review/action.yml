name: Review access
description: Plans a configuration, and says who gains and who loses what. Run the setup action first.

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
    description: The configuration's folder.
    default: .
  cli:
    description: terraform or tofu.
    default: terraform
  fail-on:
    description: Fail on a finding of this risk or more (low, medium or high). Empty never fails on one.
    default: high

outputs:
  review:
    description: The review as Markdown, for the comment action. Empty if there was an error.
    value: ${{ steps.review.outputs.review }}

runs:
  using: composite
  steps:
    - id: review
      shell: bash
      working-directory: ${{ inputs.folder }}
      env:
        TOKEN: ${{ inputs.token }}
        HOST: ${{ inputs.host }}
        ORGANIZATION: ${{ inputs.organization }}
        CLI: ${{ inputs.cli }}
        FAIL_ON: ${{ inputs.fail-on }}
      run: bash "$GITHUB_ACTION_PATH/review.sh"
