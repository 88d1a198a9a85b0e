"""Checking a finished layout: that nothing touches, and that the rules cover every cell."""
