"""From cells as a file lists them to a conforming mesh: mend what is safe, say so, and refuse the rest."""
