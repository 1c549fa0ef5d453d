"""`generalise`: the programs engine, with counts that are computed from a size."""
