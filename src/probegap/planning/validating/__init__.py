"""Judging the candidates on rows that they were not fitted on."""
