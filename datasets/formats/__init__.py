"""Files of sequences, alignments and graphs. Each format has a module."""
