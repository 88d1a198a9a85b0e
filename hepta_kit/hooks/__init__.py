"""The hooks, what plugins hand over through them, and the loading of plugins."""
