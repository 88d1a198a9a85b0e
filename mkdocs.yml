site_name: hepta-kit
site_description: A workbench for cellular automata on the heptagrid
site_dir: build/manual
strict: true
# The pages can then be opened straight from the disk.
use_directory_urls: false

theme:
  name: readthedocs
  # It would be fetched from another site.
  highlightjs: false

nav:
  - Start:
      - Overview: index.md
      - How a locomotive computes: locomotive.md
      - Tutorial: tutorial.md
      - Glossary: glossary.md
  - Using it:
      - The heptagrid: heptagrid.md
      - The pentagrid and other tilings: tilings.md
      - Authoring: authoring.md
      - Tracks: tracks.md
      - Finding gadgets: synthesis.md
      - Exploring a table: exploring.md
      - An atlas of gliders: atlas.md
      - Importing: importing.md
      - The editor: editor.md
      - Exports: exports.md
      - Writing an article: articles.md
      - Circuits: circuits.md
      - Register machines: machines.md
  - Smaller automata:
      - Five states: five-states.md
      - Four states: four-states.md
      - Three states: three-states.md
      - On the pentagrid: pentagrid-railway.md
      - Proofs: proof.md
  - Extending it:
      - Plugins: plugins.md
      - Python API: api.md
      - Architecture: architecture.md
  - Reference:
      - File formats: formats.md
      - Limits: limits.md
      - Engines and performance: performance.md
      - Errata: errata.md
      - API reference: reference.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences:
      # An example that the tests save as a file is headed "toml file=NAME".
      relaxed_headers: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false
