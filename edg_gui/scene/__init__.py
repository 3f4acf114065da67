"""What to draw for a result and a view."""
