# Items with noisy tests. It takes n (8), noise (0.5), copies (3), base (uniform), hidden (true) and
# costs (unit). They are not set here, since a plug-in may have taken this name.
name: noisy
