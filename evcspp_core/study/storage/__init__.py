"""The study file, the migration of its older versions, and the library of saved studies."""
