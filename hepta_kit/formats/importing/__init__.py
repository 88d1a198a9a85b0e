"""From the rows that an importer finds in a file to a rule set.

`reading` runs the steps in order: an importer makes a draft; `tables` finds the rules in its
table rows, by a header (`columns`) or without one (`headerless`); `life_like` settles
Life-like and Generations rules; and `assembly` checks, numbers and merges the rules.
"""
