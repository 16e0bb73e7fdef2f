name: Apply reviewed access
description: >-
  On the head of the default branch, plans, reviews that plan, and applies it only if the review passes.
  Run the setup action first, and give this one the same inputs as the review action.

inputs:
  token:
    description: The pull request's token, which can only read. The review uses it, so that both reviews see the same.
    required: true
  write-token:
    description: A token that can change the organization. Only the plan and the apply get it.
    required: true
  repository-token:
    description: A token that can read this repository, to find the head of its default branch.
    default: ${{ github.token }}
  host:
    description: The organization's GitHub host.
    default: ${{ github.server_url }}
  organization:
    description: The organization, if the configuration does not name it.
    default: ""
  folder:
    description: The configuration's folder, or several, one on each line. They are applied in order, up to a failure.
    default: .
  cli:
    description: terraform or tofu.
    default: terraform
  fail-on:
    description: Stop at a finding of this risk or more (low, medium or high) that is not accepted.
    default: high
  accept:
    description: The folder or file of accept blocks, from the repository's root, or several, one on each line.
    default: ""
  options:
    description: Further options of the review command, such as --max-losses 10.
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      env:
        FOLDER: ${{ inputs.folder }}
        TOKEN: ${{ inputs.token }}
        WRITE_TOKEN: ${{ inputs.write-token }}
        REPOSITORY_TOKEN: ${{ inputs.repository-token }}
        HOST: ${{ inputs.host }}
        ORGANIZATION: ${{ inputs.organization }}
        CLI: ${{ inputs.cli }}
        FAIL_ON: ${{ inputs.fail-on }}
        ACCEPT: ${{ inputs.accept }}
        OPTIONS: ${{ inputs.options }}
        PRIVATE: ${{ github.event.repository.private }}
      run: bash "$GITHUB_ACTION_PATH/apply.sh"
