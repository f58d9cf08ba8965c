"""What a design goal is, and the rules by which its keys make one."""
