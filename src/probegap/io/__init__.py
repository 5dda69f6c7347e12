"""Instance files, samples and stored results."""
