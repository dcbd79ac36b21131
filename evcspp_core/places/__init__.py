"""Sites, districts and geography."""
