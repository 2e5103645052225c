"""What reports and claims share: a run as DataFrames, and the look of tables and figures."""
