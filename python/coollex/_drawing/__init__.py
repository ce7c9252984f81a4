"""Text and pictures. They take a `Spec` or plain data.

Only `gallery` and `plot_rows` are imported with the package.

What to show    excerpt and chosen (which objects), views (what each family shows), moves, words
Layout          path_layout, tree_scene (on tree_layout), shapes and beads give a `scene.Scene`;
                sheet sets scenes and their captions side by side, as one more scene
Rendering       svg, tikz, axes and frames (Matplotlib), terminal and charset
Pages           table, gallery and cards, figures (one path or tree), strip
Distributions   histogram, its chart on Matplotlib axes, and distribution_page for notebooks
"""
