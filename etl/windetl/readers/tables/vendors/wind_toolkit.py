"""NREL's WIND Toolkit, whose first line is keys and values in turn."""

from windetl.readers.tables.layout.preamble import Vendor

VENDOR = Vendor("WIND Toolkit", r"^SiteID\t.*Timezone")
