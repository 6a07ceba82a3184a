"""Edits to a property's inputs, and what they do to its plan. Each edit returns a new, checked `Property`."""
