"""Changing a rule set file while keeping its comments and layout."""
