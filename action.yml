name: ncs-conform
description: Gate an implementation of ncScript on the conformance suite. See docs/ci.md.

inputs:
  adapter:
    description: The command of an implementation that speaks the adapter protocol.
  impl:
    description: The INI file of an implementation that is a plain command.
  command:
    description: The command of that INI file, in place of its own.
  baseline:
    description: The file of known failures.
  suite:
    description: The name or folder of the suite.
  profile:
    description: Only this profile.
  filter:
    description: Only the cases whose name matches this PCRE2 pattern.
  strict:
    description: Whether advisory cases fail the gate too.
    default: "false"
  timeout:
    description: Seconds for one case.
  jobs:
    description: Processes at once.
  out:
    description: The folder for the reports.
    default: ncs-conform-reports
  program:
    description: An installed ncs-conform, to use in place of building one.

outputs:
  reports:
    description: The folder of the reports.
    value: ${{ steps.gate.outputs.reports }}
  junit:
    description: The JUnit XML file.
    value: ${{ steps.gate.outputs.junit }}

runs:
  using: composite
  steps:
    - id: gate
      shell: bash
      run: '"$GITHUB_ACTION_PATH/packaging/ci-gate"'
      env:
        CONFORM_ADAPTER: ${{ inputs.adapter }}
        CONFORM_IMPL: ${{ inputs.impl }}
        CONFORM_COMMAND: ${{ inputs.command }}
        CONFORM_BASELINE: ${{ inputs.baseline }}
        CONFORM_SUITE: ${{ inputs.suite }}
        CONFORM_PROFILE: ${{ inputs.profile }}
        CONFORM_FILTER: ${{ inputs.filter }}
        CONFORM_STRICT: ${{ inputs.strict }}
        CONFORM_TIMEOUT: ${{ inputs.timeout }}
        CONFORM_JOBS: ${{ inputs.jobs }}
        CONFORM_OUT: ${{ inputs.out }}
        CONFORM_PROGRAM: ${{ inputs.program }}
