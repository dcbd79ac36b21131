"""The Export page: what goes in the report?"""
