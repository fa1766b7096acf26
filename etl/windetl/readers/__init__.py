"""Turns files into series and readings. Knows nothing of the database."""
