"""What the editor keeps on disk: the user's files, and the history of their work."""
