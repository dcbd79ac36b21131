"""All that the app and the command line both do: open, edit, undo, save, import and run."""
