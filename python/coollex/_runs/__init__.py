"""Long runs: `map_reduce` and Dask. Mostly imported on use, to keep `import coollex` fast."""
