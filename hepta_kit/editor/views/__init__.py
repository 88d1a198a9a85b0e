"""The workspace as JSON data. Importing this package registers the queries."""

from hepta_kit.editor.views import checks, queries, state

__all__ = ["checks", "queries", "state"]
