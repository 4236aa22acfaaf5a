"""The calculations that studies share. Nothing here opens a file or sees a study's options."""
