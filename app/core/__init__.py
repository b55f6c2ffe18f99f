"""What a page is made of, with no Panel in it: the command line and the workers use it too."""
