site_name: coollex
site_dir: target/site
strict: true
# The site opens from the disk, with no server.
use_directory_urls: false
exclude_docs: "*.py"
hooks: [docs/hooks.py]
validation: {anchors: warn, omitted_files: warn}

nav:
  - Home: index.md
  - Start: [install.md, tutorial.md, migrating.md, recipes.md]
  - State a set: [families.md, conditions.md, rules.md, symmetry.md]
  - Get answers: [arrays.md, scores.md, search.md, pictures.md, long-runs.md]
  - More families: [trees.md, gray-codes.md, necklaces.md, bubble-languages.md]
  - Look up: [reference.md, limits.md, performance.md, benchmark.md]
  - Go deeper: [papers.md, architecture.md]

theme: {name: mkdocs, color_mode: auto, navigation_depth: 2}
