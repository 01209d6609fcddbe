# A job for your .gitlab-ci.yml. Set the variable NCS_CONFORM_URL to this project's git URL.
conformance:
  image: debian:12
  variables:
    CONFORM_IMPL: myimpl.ini
    CONFORM_BASELINE: known.txt
  before_script:
    - apt-get update -qq
    - apt-get install -qq -y --no-install-recommends ca-certificates git make
    # Build your implementation here, or take it from an earlier job.
  script:
    # Add --branch TAG, so that new cases arrive only when you choose.
    - git clone --quiet --depth 1 "$NCS_CONFORM_URL" .ncs-conform
    - .ncs-conform/packaging/ci-gate
  artifacts:
    when: always
    paths:
      - ncs-conform-reports/
    reports:
      junit: ncs-conform-reports/junit.xml
