"""Maps and charts for paper, with Matplotlib."""
