"""Section 2: the discrete Laplace and Pólya distributions."""
