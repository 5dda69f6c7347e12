# Layers joined by one-way edges. It takes layers (2), width (2), base (heavy_tailed) and costs (unit).
# They are not set here, since a plug-in may have taken this name.
name: layered_graph
