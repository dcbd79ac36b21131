"""What the screen and the files both show: scenes, symbols, sentences and tables."""
