name: Set up ghroles
description: Installs a release of the provider for one configuration, and puts its command on PATH.

inputs:
  folder:
    description: The configuration's folder.
    default: .
  version:
    description: The release. By default, the tag at which this action is used.
    default: ""
  repository:
    description: The owner/name that has the releases. By default, this action's.
    default: ""
  host:
    description: The GitHub host of that repository.
    default: ${{ github.server_url }}
  token:
    description: A token that can read that repository's contents. Another private repository takes one of its own.
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - shell: bash
      working-directory: ${{ inputs.folder }}
      env:
        VERSION: ${{ inputs.version || github.action_ref }}
        REPOSITORY: ${{ inputs.repository || github.action_repository }}
        HOST: ${{ inputs.host }}
        TOKEN: ${{ inputs.token }}
      run: bash "$GITHUB_ACTION_PATH/install.sh"
