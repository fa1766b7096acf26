"""The way of a table, a folder a step: `container`, `text`, `layout`, `columns`, `times`, `series`.

What is true of one vendor's files alone is in `vendors`.
"""
