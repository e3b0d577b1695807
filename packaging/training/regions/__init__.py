"""Making the shipped model of regions, from labelled pages and from pages drawn here."""
