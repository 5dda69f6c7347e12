"""Plans that use context and buy signals: what the features foretell, and which are worth it."""
