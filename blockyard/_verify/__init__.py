"""`verify` and `reduce`: holding a reduction against cases, and building the yard of one."""
