"""What reports and claims both draw with: a run's view, tables, panels and sheets."""
