"""Statistical fits on NumPy arrays. Knows nothing of the database."""
