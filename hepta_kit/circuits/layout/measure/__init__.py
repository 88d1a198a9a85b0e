"""What layout must know of gadgets and of tracks, found by running them on the rule table."""
