"""Checking a whole rule set, and saying what was found."""
