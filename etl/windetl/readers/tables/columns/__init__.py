"""Step 4: what each column holds, in which unit, and for which series."""
