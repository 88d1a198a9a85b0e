"""Register programs as cells: building a machine in some style, and running it."""
