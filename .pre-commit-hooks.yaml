- id: stryker-bot
  name: stryker-bot
  description: Verifies the JML-annotated methods that a commit changes. Built from source.
  entry: stryker-bot hook run
  language: rust
  files: \.(java|jml)$
  require_serial: true
  stages: [pre-commit]

- id: stryker-bot-system
  name: stryker-bot
  description: Verifies the JML-annotated methods that a commit changes. Uses the installed binary.
  entry: stryker-bot hook run
  language: system
  files: \.(java|jml)$
  require_serial: true
  stages: [pre-commit]
