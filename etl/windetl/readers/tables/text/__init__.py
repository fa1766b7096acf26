"""Step 2: from bytes to lines, and from cells to numbers."""
