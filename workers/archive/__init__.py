"""A job with its records and results as one zip, which another installation opens."""
