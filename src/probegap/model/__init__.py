"""Instances, their validation, and the errors and seeds that every layer shares."""
