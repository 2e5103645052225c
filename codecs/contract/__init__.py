"""The test that every codec must pass."""
