"""The limits on a table file. All are far above real files, and each is checked before the work it would cost."""

UNPACKED_BYTES = 64 << 30
# A packed file may grow to FREE_BYTES, plus GROWTH times its own size.
FREE_BYTES = 64 << 20
GROWTH = 300
NESTING = 3
MEMBERS = 20_000
LINE_BYTES = 1 << 20
COLUMNS = 10_000
# A sheet is held as a full rectangle, at 32 bytes a cell and again as text.
SHEET_CELLS = 20_000_000
SERIES = 5_000
# The table is looked for in the first HEADER_LINES. Where lines are long, only PREAMBLE_LINES are sure to be seen.
PREAMBLE_LINES = 500
HEADER_LINES = 2_000
# Files that are read whole: curves, metadata, asset tables and exclusions.
SMALL_FILE_BYTES = 64 << 20
# More rejected rows than this share, and than this number, fail a load.
REJECTED_SHARE = 0.05
REJECTED_ROWS = 2
