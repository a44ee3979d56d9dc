# A job for a driver's own pipeline. It expects an earlier stage to leave the driver in
# install/lib, stencilcheck's source in stencilcheck/, and known failures in ci/stencil.csv.
stencilcheck:
  stage: test
  image: rust:1-bookworm
  parallel: 2
  script:
    - >
      stencilcheck/scripts/run --api all
      --egl-library install/lib/libEGL.so.1 --require-renderer 'Acme'
      --baseline ci/stencil.csv --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL"
      --junit stencil.xml --json stencil.json --html stencil.html
  artifacts:
    when: always
    paths: [stencil.json, stencil.html]
    reports:
      junit: stencil.xml
