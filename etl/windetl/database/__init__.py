"""Opens and migrates the warehouse, and installs its views, macros and Python functions."""
