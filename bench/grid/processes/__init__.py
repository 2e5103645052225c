"""Worker processes, with their plugins and their limits on time and memory."""
