"""Greenbyte's SCADA exports, whose comment lines state the turbine and the zone."""

from windetl.readers.tables.layout.preamble import Vendor

VENDOR = Vendor("Greenbyte", r"exported by greenbyte")
