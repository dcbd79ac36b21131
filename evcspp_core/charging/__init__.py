"""From a census to kWh a day, and from a site to the charge points that it can hold."""
