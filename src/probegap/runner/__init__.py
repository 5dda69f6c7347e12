"""Computing many rows safely: workers under supervision, the store of rows, and the cluster."""
