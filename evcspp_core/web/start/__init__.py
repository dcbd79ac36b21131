"""The guided start: from a city and a census to a first plan."""
