"""Step 1: from a path to the files that it holds."""
