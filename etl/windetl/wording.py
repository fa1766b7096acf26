"""Puts quantities into words, for messages and reports alike."""


def duration(seconds: float | None) -> str:
    """Return a step in its largest whole unit: 600 is `10 min`."""
    if seconds is None:
        return ""
    if 28 * 86400 <= seconds <= 31 * 86400:
        return "1 month"
    for unit, length in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds % length == 0:
            return f"{seconds // length:g} {unit}"
    return f"{seconds:g} s"
