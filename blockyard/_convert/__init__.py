"""`convert`: an instance in another format. The readers and writers are in `instances.files`."""
