"""Vortex's model series, whose first line states the position, height and zone."""

from windetl.readers.tables.layout.preamble import Vendor

VENDOR = Vendor("Vortex", r"^VORTEX\b")
