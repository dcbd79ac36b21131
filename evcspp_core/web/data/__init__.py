"""The Data page: what is the plan based on?"""
