# For min_element. Three items have a hard gap of about scale / 2 at budget 2.
name: min_element_hard_gap
scale: ???
