# The library that is preloaded into a program.
