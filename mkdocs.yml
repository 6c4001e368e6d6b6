# `mkdocs build` writes the manual as a searchable site into build/site; `mkdocs serve` shows it.
site_name: colormorph
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [tools/site_pages.py]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}
validation:
  anchors: warn
not_in_nav: /source/
nav:
  - Home: index.md
  - Start:
      - tutorial.md
      - gallery.md
      - migrating.md
  - Jobs:
      - repairing.md
      - segmenting.md
      - counting.md
  - Your data:
      - pixels.md
      - files-and-command-line.md
      - large-images.md
  - Operators and orders:
      - choosing-an-order.md
      - orders.md
      - operators.md
      - connected-operators.md
      - sieves.md
      - window-orders.md
      - non-flat.md
  - Reference:
      - api.md
      - cpp.md
      - benchmarks.md
      - papers.md
      - architecture.md
