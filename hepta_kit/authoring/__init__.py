"""Help in writing rules: completion, rules from frames, comparison and explanation."""
