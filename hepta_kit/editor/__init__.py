"""The visual editor: a local server, and a page that only draws what the library computes.

A request from the page passes through `server` and `service` to a function in `commands`, which
change the `workspace`, or in `views`, which describe it. The page's own code is in `static`.

The workspace holds the user's work: a rule set, what is on the `plane`, a circuit that is being
wired on the `board`, and a program. `circuits` runs those that are laid out on the plane, and
`storage` keeps the work on disk.
"""
