"""Circuits without geometry: checking netlists, running them as tokens, and finding their races."""
