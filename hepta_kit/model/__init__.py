"""What an automaton is made of: rules, patterns, gadgets, netlists, scenarios and programs."""
