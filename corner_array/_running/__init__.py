"""Cutting a sweep into chunks, and solving them here, on all cores or on a cluster."""
