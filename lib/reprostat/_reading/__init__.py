"""Reads one column of numbers, in time order, from a file as people save them."""
