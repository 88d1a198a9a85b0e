"""Holding the lengths of tracks against the deadlines of the race analysis."""
