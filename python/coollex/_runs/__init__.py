"""Long runs: `map_reduce` and Dask. Imported on use, to keep `import coollex` fast."""
