"""Runs the notebooks in the evcxr kernel, and renders them as the report."""


class BuildError(Exception):
    """A failure whose message is all that the reader needs."""
