# Choose the shortest route along edges of random length. Its keys are origin, destination and
# directed (false). They are not set here, since a plug-in may have taken this name.
name: shortest_path
