"""The one exception that a user's mistake raises."""


class WindetlError(Exception):
    """A problem the user can mend. The message names the file, the cause and the option that fixes it."""


def unreadable(name: object, error: OSError) -> WindetlError:
    """Return the error for a file that the system would not let us read."""
    return WindetlError(f"{name}: cannot be read: {error.strerror or error}.")
