"""Register programs, and the circuits that run them."""
