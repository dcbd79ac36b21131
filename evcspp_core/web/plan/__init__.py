"""The Plan page: where do we build?"""
