"""Reading and writing files. No package below this one touches a file."""
