"""The commands of an open project. They may join several views, so they stand above them all."""
