"""The panels beside the view. Each edits the case, shows it, and knows no other panel."""
