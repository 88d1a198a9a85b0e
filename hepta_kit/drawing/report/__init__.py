"""The content of a report: traces, figures and errata, all from running the rule table."""
