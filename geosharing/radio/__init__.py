"""Antenna patterns, spectrum and limit masks: arrays in, arrays out."""
