"""The scribe's marks and signs, each with its chance. finding.py puts the parts together."""
