"""Lengths of time in seconds."""

DAY_S = 86400
# A step from the one to the other is a calendar month. SQL has the first as `shortest_month_s()`.
SHORTEST_MONTH_S = 28 * DAY_S
LONGEST_MONTH_S = 31 * DAY_S
