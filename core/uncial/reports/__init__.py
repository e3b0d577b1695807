"""Tables, plots and HTML, and the places on a page that findings point to."""
