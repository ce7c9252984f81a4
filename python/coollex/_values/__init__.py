"""Trees and lattice paths as immutable values."""
