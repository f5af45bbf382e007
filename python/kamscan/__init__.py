"""Resonances and chaos in orbits around black holes."""
