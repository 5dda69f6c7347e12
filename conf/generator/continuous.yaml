# Items with continuous laws. It takes n (8), family (lognormal), tail (1.5), support (16) and
# costs (unit). They are not set here, since a plug-in may have taken this name.
name: continuous
