format: jb-book
root: index
parts:
  - caption: Start here
    chapters:
      - file: chapters/ledger
      - file: chapters/laboratory
  - caption: The paper, replicated
    chapters:
      - file: chapters/rules
      - file: chapters/invasion
      - file: chapters/phase_diagram
      - file: chapters/region_a
      - file: chapters/region_b
      - file: chapters/region_c
      - file: chapters/region_d
      - file: chapters/region_e
      - file: chapters/borders
      - file: chapters/nowak
      - file: chapters/five_person
  - caption: Beyond the paper (our own work)
    chapters:
      - file: chapters/atlas
      - file: chapters/five_person_map
      - file: chapters/noise
  - caption: Closing
    chapters:
      - file: chapters/conclusions
      - file: chapters/errata
      - file: chapters/references
  - caption: Reference
    chapters:
      - file: docs/how-to
      - file: docs/command-line
      - file: docs/files
      - file: docs/sweeps
      - file: docs/api
      - file: docs/symbols
      - file: docs/engine
      - file: docs/benchmarks
      - file: docs/live-figures
      - file: docs/rebuilding
      - file: docs/publishing
      - file: docs/provenance
