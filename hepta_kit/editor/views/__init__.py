"""The workspace as JSON data. Importing this package registers the queries."""

from hepta_kit.editor.views import checks, history, queries, state

__all__ = ["checks", "history", "queries", "state"]
