"""Run gadgets and tracks on the rule table, to learn their shapes, timings and faults."""
