# The manual as a site. `mkdocs serve` shows it, and `.ci/run` builds it.
site_name: boundsynth
site_description: Register-bounded synthesis of minimal transducers over infinite data
site_dir: build/site
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /repository/
hooks: [scripts/site_hooks.py]
watch: [encodings, src]

theme:
  name: material
  font: false  # The site fetches nothing from other hosts.
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra_css: [site.css]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # GitHub's anchors, so that one link serves the site and the plain files.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: null
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Guide: guide.md
  - Recipes:
      - Patterns: recipes.md
      - growing.md
      - comparing-encodings.md
      - minimality-in-ci.md
      - Checking a log: monitor.md
      - Checking RTL: checking-rtl.md
      - Writing an encoding: plugins.md
  - Reference:
      - Running boundsynth:
          - commands.md
          - python.md
          - api.md
          - experiments.md
      - Writing specifications:
          - specifications.md
          - formulas.md
          - types.md
          - language.md
          - domains.md
          - custom-domains.md
          - wide.md
          - formats.md
      - Using the answer:
          - transducers.md
          - exports.md
          - unrealizable.md
          - evidence.md
  - How it works:
      - method.md
      - construction.md
      - engines.md
      - soundness.md
      - glossary.md
      - Encodings:
          - repository/encodings/README.md
          - repository/encodings/auto.md
          - repository/encodings/sat-binary.md
          - repository/encodings/sat-unary.md
          - repository/encodings/lazy.md
          - repository/encodings/smt.md
          - repository/encodings/qbf.md
      - Measurements:
          - performance.md
          - comparison.md
      - development.md
