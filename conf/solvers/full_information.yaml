# Probe everything, whatever it costs.
names: [full_information]
