"""The text form of a program: `reader.load` and `writer.write`."""
