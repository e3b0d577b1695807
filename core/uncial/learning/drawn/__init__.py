"""Lines by made-up scribes. They teach the shipped network, and remind a tuned one of all
letters."""
