"""Scenarios, the rule sets that carry them, and trying one."""
