"""The one exception that a user's mistake raises."""


class WindetlError(Exception):
    """A problem the user can mend. The message names the file, the cause and the option that fixes it."""
