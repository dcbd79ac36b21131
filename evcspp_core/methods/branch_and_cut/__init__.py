"""Method V: reductions, local search, then one MILP with connection cuts added as needed."""
