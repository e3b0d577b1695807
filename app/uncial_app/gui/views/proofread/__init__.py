"""The Proofread view: a text editor under the photograph of each line."""
