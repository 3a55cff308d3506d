"""`check`: replaying a plan. The rules themselves are in `instances.checker`."""
