"""Tables become words, figures, LaTeX and HTML. Nothing here runs a solver."""
