"""Pages from a library's IIIF server: the only code that makes HTTP requests.

`books.Book.open` reads a manifest and chooses pages, and `Book.download` saves them. Beneath those,
`manifest` and `service` parse the Presentation and Image APIs, `full_size` gets an image whole or
in tiles, and `fetch.Fetcher` makes the requests.
"""
