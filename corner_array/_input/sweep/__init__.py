"""What a sweep is, and the rules by which its keys make one."""
