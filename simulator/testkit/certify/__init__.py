"""Certification: a rehearsal that tells a client what to do, and judges what it sends."""
