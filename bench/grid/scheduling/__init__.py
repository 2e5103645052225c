"""When and where to run: the plan, the jobs, their executors, and the record of what is done."""
