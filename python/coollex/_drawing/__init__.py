"""Text and pictures. They take a `Spec` or plain data. Only `plot_rows` comes with the package.

What to show    excerpt (which objects), views (what each kind of family shows), moves, words
Layout          path_layout, tree_layout and shapes, which all give a `scene.Scene`
Rendering       svg, axes and strip (Matplotlib), terminal and charset
Pages           table, gallery, figures (one path or tree)
"""
