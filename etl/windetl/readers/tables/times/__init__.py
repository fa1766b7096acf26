"""Step 5: from stamps to UTC intervals."""
