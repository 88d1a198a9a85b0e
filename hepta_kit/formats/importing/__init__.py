"""From the rows that an importer finds in a file to a rule set."""
