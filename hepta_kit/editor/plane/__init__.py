"""What is on the editor's plane, how it runs, and which part of it is in view."""
