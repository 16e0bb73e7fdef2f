version: "2"

run:
  build-tags: [e2e]

linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nilerr, noctx, revive, unconvert, unparam, usestdlibvars]
  settings:
    revive:
      enable-default-rules: true
      rules:
        # The test harness reads as a small language.
        - name: dot-imports
          arguments:
            - allowedPackages: [terraform-provider-ghroles/internal/dev/tftest, terraform-provider-ghroles/internal/dev/plantest]
    staticcheck:
      dot-import-whitelist: [terraform-provider-ghroles/internal/dev/tftest, terraform-provider-ghroles/internal/dev/plantest]
    # Imports point toward rbac.
    depguard:
      rules:
        rbac:
          files: ["**/internal/rbac/*.go", "**/internal/group/*.go", "!$test"]
          list-mode: lax
          allow: [terraform-provider-ghroles/internal/group]
          deny:
            - { pkg: terraform-provider-ghroles, desc: rbac imports nothing of ours but group }
        org-api-claims-and-typename:
          files: ["**/internal/org/*.go", "**/internal/github/api/*.go", "**/internal/provider/claims/*.go", "**/internal/typename/*.go", "!$test"]
          list-mode: lax
          allow: [terraform-provider-ghroles/internal/group, terraform-provider-ghroles/internal/textfile, terraform-provider-ghroles/internal/rbac, terraform-provider-ghroles/internal/org]
          deny:
            - { pkg: terraform-provider-ghroles, desc: these know only rbac and org besides group and textfile }
        pure:
          files: ["**/internal/rbac/*.go", "**/internal/org/*.go", "**/internal/provider/claims/*.go", "**/internal/review/*.go", "**/internal/review/forecast/*.go", "**/internal/review/compare/*.go", "**/internal/review/rate/*.go", "**/internal/review/word/*.go", "**/internal/record/*.go", "**/internal/terraform/resource/*.go", "**/internal/accept/*.go", "**/internal/drift/*.go", "**/internal/accessreport/*.go", "**/internal/terraform/addrs/*.go", "**/internal/typename/*.go", "**/internal/group/*.go", "!$test"]
          deny:
            - { pkg: net, desc: decisions do no I/O }
            - { pkg: os, desc: decisions do no I/O }
            - { pkg: github.com/hashicorp/terraform-plugin, desc: decisions have no framework types }
        view:
          files: ["**/internal/github/*.go", "!$test"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/provider, desc: the view serves the provider }
            - { pkg: terraform-provider-ghroles/internal/cli, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/review, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/drift, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/accessreport, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/export, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/accept, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/report, desc: the view serves the commands }
            - { pkg: terraform-provider-ghroles/internal/terraform, desc: the view serves the commands }
        one-go-github:
          files: ["!**/internal/github/**", "!**/internal/dev/probe/**"]
          deny:
            - { pkg: github.com/google/go-github, desc: only internal/github talks to GitHub }
        commands:
          files: ["**/internal/cli/**", "**/internal/review/**", "**/internal/drift/**", "**/internal/accessreport/**", "**/internal/export/**", "**/internal/accept/**", "**/internal/report/**", "**/internal/record/**", "**/internal/terraform/**", "!$test"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/provider, desc: the commands know no plugin }
            - { pkg: github.com/hashicorp/terraform-plugin, desc: Terraform glue belongs in internal/provider }
        commands-decide-on-values:
          files: ["**/internal/review/**", "**/internal/drift/**", "**/internal/accessreport/**", "**/internal/export/**", "**/internal/accept/**", "**/internal/report/**", "**/internal/record/**", "**/internal/terraform/**", "!$test"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/github, desc: cli reads and hands an org.Organization down }
            - { pkg: terraform-provider-ghroles/internal/cli, desc: cli calls the commands }
        provider:
          files: ["**/internal/provider/**", "!$test"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/cli, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/review, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/drift, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/accessreport, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/export, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/accept, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/report, desc: the provider knows no command }
            - { pkg: terraform-provider-ghroles/internal/terraform, desc: the provider knows no command }
        resources-meet-in-claims:
          files: ["**/internal/provider/role/*.go", "**/internal/provider/assignment/*.go", "**/internal/provider/connection/*.go", "**/internal/provider/guard/*.go", "**/internal/provider/private/*.go", "**/internal/provider/server/*.go"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/provider/role, desc: resources learn of each other through claims }
            - { pkg: terraform-provider-ghroles/internal/provider/assignment, desc: resources learn of each other through claims }
            - { pkg: terraform-provider-ghroles/internal/provider/lookup, desc: resources do not read data sources }
        values-diagnostics-and-state:
          files: ["**/internal/provider/tfvalue/*.go", "**/internal/provider/diagnostic/*.go", "**/internal/provider/private/*.go", "**/internal/provider/migration/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-ghroles/internal/group
            - terraform-provider-ghroles/internal/org
            - terraform-provider-ghroles/internal/provider/claims
            - terraform-provider-ghroles/internal/provider/diagnostic
            - terraform-provider-ghroles/internal/rbac
            - terraform-provider-ghroles/internal/typename
          deny:
            - { pkg: terraform-provider-ghroles, desc: these know neither GitHub nor any resource }
        connection:
          files: ["**/internal/provider/connection/*.go", "!$test"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/provider/guard, desc: the connection judges nothing }
        guard:
          files: ["**/internal/provider/guard/*.go", "!$test"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/github$, desc: the guard reads through its own GitHub interface }
            - { pkg: terraform-provider-ghroles/internal/provider/connection, desc: the guard reads through its own GitHub interface }
        stand-in-is-independent:
          files: ["**/internal/dev/fakegithub/*.go"]
          deny:
            - { pkg: terraform-provider-ghroles, desc: the stand-in must not share the provider's rules }
        dev-is-not-released:
          files: ["!$test", "!**/internal/dev/**"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/dev, desc: nothing for development goes into the binary }

formatters:
  enable: [gofmt, goimports, golines]
  settings:
    golines:
      max-len: 120
      reformat-tags: false
    goimports:
      local-prefixes: [terraform-provider-ghroles]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
