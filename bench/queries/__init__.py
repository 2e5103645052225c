"""What indexes ask of an array: patterns, their intervals of BWT rows, and the right answers."""
