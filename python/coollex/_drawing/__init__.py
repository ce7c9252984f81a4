"""Text and pictures. Only `lattice_path` is imported with the package; the rest on first use.

What to show    excerpt (which objects), views (what each kind of family shows), moves, words
Layout          path_layout, tree_layout and shapes, which all give a `scene.Scene`
Rendering       svg, axes and strip (Matplotlib), terminal
Pages           table, gallery, figures (one path or tree)
"""
