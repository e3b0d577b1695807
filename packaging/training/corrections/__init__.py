"""Made-up corrected pages, and the network that learns from them."""
