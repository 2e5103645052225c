"""Trees and labels, and matching their names to documents."""
