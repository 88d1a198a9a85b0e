"""Completion: finding the rules that a table lacks."""
