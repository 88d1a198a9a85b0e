"""Help in writing rules: editing files, completion, rules from frames, comparison, explanation."""
