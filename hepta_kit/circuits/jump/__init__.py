"""The jump engine: running a layout without listing its tracks."""
