"""The visual editor: a local server, and a page that only draws what the library computes.

A request from the page passes through `server` and `service`. It is either one of the `commands`,
which change the `workspace`, or one of the `queries`, which do not. `views` turns the results into
data for the page, whose own code is in `static`.

The workspace holds a `scene`, which a `playback` runs. A scene may be a `laid_circuit`, whose run
is `watching` the jump engine. A circuit that is still being made is a `wiring`.
"""
