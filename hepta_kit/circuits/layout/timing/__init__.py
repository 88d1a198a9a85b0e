"""Hold the lengths of tracks against the deadlines that the race analysis gives."""
