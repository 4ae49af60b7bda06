"""A problem as the arrays that the kernels work on, and plans as genes and back."""
