"""The jump engine, which runs a layout without listing its tracks.

`simulation` takes each locomotive from gadget to gadget, and tells of it in `events`. `tables`
decides whether a run can be made in that way. `long_tapes` and `slices` spare it walking a
register's tape. docs/circuits.md explains the engine to users.
"""
