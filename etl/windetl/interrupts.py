"""Recognises Ctrl-C in the form that DuckDB gives it."""


def is_interrupt(error: BaseException) -> bool:
    """Tell whether an error is Ctrl-C.

    During a query, DuckDB raises a plain RuntimeError in place of KeyboardInterrupt.
    """
    return isinstance(error, KeyboardInterrupt) or (type(error) is RuntimeError and str(error) == "Query interrupted")
