"""Measures perix beside general graph partitioners."""
