name: Check for access drift
description: Compares the organization with the state and with the configuration, and fails if either differs. Run the setup action first.

inputs:
  token:
    description: A token that can read the organization.
    required: true
  write-token:
    description: >-
      A token that can change the organization, for the plans alone, which change nothing. Without it they use the
      other token, to which GitHub shows neither bypass actors, merge settings nor the organization's rulesets.
    default: ""
  host:
    description: The organization's GitHub host.
    default: ${{ github.server_url }}
  organization:
    description: The organization, if neither the configuration nor the state names it.
    default: ""
  folder:
    description: The configuration's folder, or several, one on each line. A grant that none of them has is unmanaged.
    default: .
  cli:
    description: terraform or tofu.
    default: terraform
  fail-on:
    description: Fail only on drift of this risk or more (low, medium or high). A plan with changes always fails.
    default: low
  accept:
    description: The folder or file whose standing rules say what is routine, from the repository's root, or several.
    default: ""
  options:
    description: Further options of the drift command, such as --ignore-user all_repo_admin/break-glass.
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      env:
        FOLDER: ${{ inputs.folder }}
        TOKEN: ${{ inputs.token }}
        WRITE_TOKEN: ${{ inputs.write-token }}
        HOST: ${{ inputs.host }}
        ORGANIZATION: ${{ inputs.organization }}
        CLI: ${{ inputs.cli }}
        FAIL_ON: ${{ inputs.fail-on }}
        ACCEPT: ${{ inputs.accept }}
        OPTIONS: ${{ inputs.options }}
        PRIVATE: ${{ github.event.repository.private }}
      run: bash "$GITHUB_ACTION_PATH/drift.sh"
