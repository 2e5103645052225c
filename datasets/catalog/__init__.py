"""The catalogue of named datasets. `catalogue` itself is the function that lists them."""
