"""Reduces grid files to the sums and histograms of the atlas, on one machine or on a Dask cluster."""
