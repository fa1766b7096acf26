"""Step 6: from rows to series of readings."""
