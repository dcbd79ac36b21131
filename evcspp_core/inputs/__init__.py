"""Tables and layers, as people save them, read into sites, districts and distances."""
