"""The Typer commands. Each is a thin call of the library, and imports it only when it runs."""
