"""Sites from OpenStreetMap: which there are, where kerbs are, and what each is called."""
