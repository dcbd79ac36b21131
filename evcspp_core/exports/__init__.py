"""The writers of files to take away: maps, reports, spreadsheets and GIS layers."""
