"""The ground floor: what any compiled loop needs. It imports nothing else of the project."""
