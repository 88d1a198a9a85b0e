"""The visual editor: a local server, and a page that only draws what the library computes."""
