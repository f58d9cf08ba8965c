"""The run file: its layout, writing it safely, and reading it back."""
