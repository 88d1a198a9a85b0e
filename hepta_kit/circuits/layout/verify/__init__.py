"""Verify a finished layout: that nothing comes too close, and that the rules cover every cell."""
