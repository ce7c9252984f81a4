"""The constructors: each checks its arguments and builds a `Spec`."""
