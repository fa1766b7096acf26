"""Step 3: where the table is in a file, and what the text around it states."""
