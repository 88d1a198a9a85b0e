"""Reading and writing hepta-kit's own files. Nothing below this layer does any I/O."""
