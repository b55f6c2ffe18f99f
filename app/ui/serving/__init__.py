"""What lies between a browser and its dashboard on a server: the page, its files, admission and resuming."""
