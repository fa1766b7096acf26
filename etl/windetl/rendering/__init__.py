"""Runs the queries of a report and writes the result."""
