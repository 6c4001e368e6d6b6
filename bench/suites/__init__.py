"""One module for each family of operators. Its `rows(data)` yields what is to be measured."""
