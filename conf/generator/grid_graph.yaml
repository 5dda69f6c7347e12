# A square of streets. It takes side (3), base (heavy_tailed) and costs (unit).
# They are not set here, since a plug-in may have taken this name.
name: grid_graph
