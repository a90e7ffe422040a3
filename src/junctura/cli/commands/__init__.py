"""One module for each command. They import the library only when run, so help is quick."""
