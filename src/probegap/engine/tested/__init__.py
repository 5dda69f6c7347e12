"""Probes that include noisy tests, so that each item has a posterior law."""
