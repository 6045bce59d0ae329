"""Builds the book: executes its notebooks, renders them and publishes the site."""
