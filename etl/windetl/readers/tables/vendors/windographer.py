"""Windographer's text exports, which state their position, zone and stamps."""

from windetl.readers.tables.layout.preamble import Vendor

VENDOR = Vendor("Windographer", r"by windographer")
