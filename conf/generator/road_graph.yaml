# Towns joined to their neighbours. It takes towns (6), base (heavy_tailed) and costs (unit).
# They are not set here, since a plug-in may have taken this name.
name: road_graph
