"""Puts what the readers give into the warehouse, and keeps flags and derived series current."""
