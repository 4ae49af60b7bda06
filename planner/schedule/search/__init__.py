"""The search: pymoo breeds plans, and compiled kernels build and improve them."""
